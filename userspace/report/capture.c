// SPDX-License-Identifier: GPL-2.0
#include "capture.h"

#include <argz.h>
#include <error.h>
#include <unistd.h>

#include "base/text.h"
#include "page.h"
#include "trace/recorder.h"

#define POLL_MS 100

struct capture {
	struct report_request request;
	struct problem problem;
	struct recorder *recorder;
	char *command, *path;
	int fd;
	bool failed;
};

static bool fail(struct capture *capture)
{
	if (!capture->failed)
		error(0, 0, "no page: %s", name_text(capture->problem.text));
	capture->failed = true;
	return false;
}

struct capture *capture_create(const char *page, char *const *argv)
{
	struct capture *capture = must_alloc(1, sizeof(*capture));
	size_t length = 0;

	capture->request.output = page;
	if (!argz_create(argv, &capture->command, &length))
		argz_stringify(capture->command, length, ' ');
	capture->fd = temporary_file();
	capture->path = must_format("/proc/self/fd/%d", capture->fd);
	if (capture->fd < 0)
		problem_set(&capture->problem,
			    "cannot record in %s: %m; set TMPDIR",
			    getenv("TMPDIR") ?: "/tmp");
	else if (page_can_write(page, &capture->problem))
		return capture;
	fail(capture);
	capture_destroy(capture);
	return NULL;
}

bool capture_start(struct capture *capture, const struct pathmm_cgroup *cgroup)
{
	capture->recorder = recorder_create(capture->path, capture->command,
					    &capture->problem);
	/* The first poll starts the sources, which must miss nothing. */
	return (recorder_add_cgroup(capture->recorder, cgroup, NULL) &&
		recorder_poll(capture->recorder, 0) >= 0) ||
	       fail(capture);
}

bool capture_poll(struct capture *capture)
{
	return recorder_poll(capture->recorder, POLL_MS) > 0;
}

void capture_stop(struct capture *capture)
{
	if (capture->recorder && !recorder_finish(capture->recorder, NULL))
		fail(capture);
	capture->recorder = NULL;
}

bool capture_write(struct capture *capture, const struct sizing *sizing)
{
	struct report_request *request = &capture->request;

	request->sim.traces = (struct word_list){ { capture->path }, 1 };
	request->sizing = sizing;
	return !capture->failed &&
	       (report_write(request, &capture->problem) || fail(capture));
}

void capture_destroy(struct capture *capture)
{
	if (!capture)
		return;
	if (capture->fd >= 0)
		close(capture->fd);
	free(capture->command);
	free(capture->path);
	free(capture);
}
