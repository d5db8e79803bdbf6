// SPDX-License-Identifier: GPL-2.0
#include "page.h"

#include <errno.h>
#include <json-c/json.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

asm(".pushsection .rodata\n"
    "page_template: .incbin \"" PAGE_TEMPLATE "\"\n"
    ".byte 0\n"
    ".popsection");

/* Without a "<", no name in the data can end the element that holds it. */
static void write_json(FILE *out, json_object *root)
{
	const char *text = json_object_to_json_string_ext(
		root, JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE);

	for (; *text; text++) {
		if (*text == '<')
			fputs("\\u003c", out);
		else
			fputc(*text, out);
	}
}

static void write_base64(FILE *out, const u8 *bytes, size_t size)
{
	static const char digits[] =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

	for (size_t done = 0; done < size; done += 3) {
		size_t count = pmm_min(size - done, 3);
		u32 group = 0;

		for (size_t i = 0; i < count; i++)
			group |= (u32)bytes[done + i] << (16 - 8 * i);
		for (size_t i = 0; i < 4; i++)
			fputc(i <= count ? digits[group >> (18 - 6 * i) & 63] :
					   '=',
			      out);
	}
}

static bool write_counts(FILE *out, const struct export *export)
{
	uLongf size = compressBound(export->counts.count);
	u8 *packed = must_alloc(size, 1);
	bool ok = compress(packed, &size, export->counts.bytes,
			   export->counts.count) == Z_OK;

	if (ok)
		write_base64(out, packed, size);
	else
		errno = ENOMEM;
	free(packed);
	return ok;
}

/* Returns what follows @marker, which the template has. */
static const char *write_up_to(FILE *out, const char *text, const char *marker)
{
	const char *found = strstr(text, marker);

	fwrite(text, 1, found - text, out);
	return found + strlen(marker);
}

static bool write_page(FILE *out, const struct export *export)
{
	const char *rest = write_up_to(out, page_template, "\"@REPORT@\"");

	write_json(out, export->root);
	rest = write_up_to(out, rest, "@COUNTS@");
	return write_counts(out, export) && fputs(rest, out) >= 0 &&
	       !fflush(out) && !ferror(out);
}

/* Closes @out, which may be NULL. */
static bool write_and_close(FILE *out, const struct export *export)
{
	bool ok = out && write_page(out, export);

	return out && !fclose(out) && ok;
}

static mode_t mode_for(const char *path)
{
	mode_t mask = umask(0);
	struct stat status;

	umask(mask);
	return stat(path, &status) ? 0666 & ~mask : status.st_mode & 0777;
}

static bool replace_file(const char *path, const struct export *export)
{
	char *target = realpath(path, NULL) ?: must_strdup(path);
	char *draft = must_format("%s.XXXXXX", target);
	int fd = mkstemp(draft), cause;
	bool ok = fd >= 0 && write_and_close(fdopen(fd, "w"), export) &&
		  !chmod(draft, mode_for(target)) && !rename(draft, target);

	cause = errno;
	if (!ok && fd >= 0)
		unlink(draft);
	free(draft);
	free(target);
	errno = cause;
	return ok;
}

static bool is_special(const char *path)
{
	struct stat status;

	return !stat(path, &status) && !S_ISREG(status.st_mode);
}

static bool can_replace(const char *path)
{
	char *target = realpath(path, NULL) ?: must_strdup(path);
	bool ok = (!access(target, W_OK) || errno == ENOENT) &&
		  !access(dirname(target), W_OK | X_OK);

	free(target);
	return ok;
}

bool page_can_write(const char *path, struct problem *problem)
{
	struct stat status;

	if (!strcmp(path, "-"))
		return true;
	if (!*path || path[strlen(path) - 1] == '/' ||
	    (!stat(path, &status) && S_ISDIR(status.st_mode)))
		return problem_set(
			problem,
			"cannot write \"%s\": name a file, such as report.html",
			path);
	return (is_special(path) ? !access(path, W_OK) : can_replace(path)) ||
	       problem_set(problem, "cannot write %s: %m", path);
}

bool page_write(const char *path, const struct export *export,
		struct problem *problem)
{
	if (!strcmp(path, "-"))
		return write_page(stdout, export) ||
		       problem_set(problem, "cannot write the page: %m");
	return (is_special(path) ? write_and_close(fopen(path, "we"), export) :
				   replace_file(path, export)) ||
	       problem_set(problem, "cannot write %s: %m", path);
}
