// SPDX-License-Identifier: GPL-2.0
/* The message behind each failure. */
#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "internal.h"

static __thread char message[1024];

const char *pathmm_error(void)
{
	return message;
}

void libpathmm_set_error(const char *format, ...)
{
	/* An argument may be the previous message. */
	char text[sizeof(message)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	memcpy(message, text, sizeof(message));
}

int libpathmm_fail_errno(const char *verb, const char *path)
{
	int code = errno;
	bool denied = (code == EACCES || code == EPERM) && geteuid();

	return libpathmm_fail(code, "cannot %s %s: %s%s", verb, path,
			      strerror(code), denied ? "; run as root" : "");
}
