// SPDX-License-Identifier: GPL-2.0
/* The pager's loop: references, faults and hints in, advice out. */
#include "pager.h"

#include <errno.h>
#include <error.h>
#include <poll.h>
#include <stdarg.h>
#include <unistd.h>

#include "base/text.h"
#include "evict/advisor.h"
#include "evict/dropper.h"
#include "faults.h"
#include "fetcher.h"
#include "trace/listener.h"
#include "trace/maps.h"

#define MAX_RECORDS 1024
#define MAX_FAULTS 4096

void pager_say(const struct pager *pager, enum verbosity level,
	       const char *format, ...)
{
	char text[1024];
	va_list arguments;

	if (level > pager->options->verbosity)
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	pager->vitals->in_kernel = true;
	error(0, 0, "%s: %s", pager->options->cgroup.path, text);
	pager->vitals->in_kernel = false;
}

static bool take_hint(void *context, struct trace_event *event,
		      struct problem *refusal)
{
	struct pager *pager = context;

	if (!book_take(&pager->book, &pager->options->menu, event, refusal))
		return false;
	if (pager->model)
		model_hint(pager->model, event);
	/* A new policy deserves a try at once. */
	if (pager->book.edition != pager->steering.edition)
		pager->steering.wake_ns = 0;
	return true;
}

static void forget_hints(void *context, u32 pid)
{
	book_forget(&((struct pager *)context)->book, pid);
}

static void take_fault(void *context, const struct fault_event *fault)
{
	struct pager *pager = context;

	pager->vitals->beats++;
	if (pager->fetcher)
		fetcher_note(pager->fetcher, fault);
	if (pager->model && pager->options->from_faults)
		model_fault(pager->model, fault);
}

static void take_records(struct pager *pager)
{
	static struct pathmm_trace_record records[MAX_RECORDS];
	size_t count = tap_read(&pager->vitals->tap, records, MAX_RECORDS);

	if (pager->vitals->tap.fd < 0)
		steer_rest(pager);
	for (size_t i = 0; i < count && pager->model; i++) {
		const struct pathmm_trace_record *record = &records[i];

		pager->vitals->beats++;
		if (record->type == PATHMM_TRACE_START ||
		    record->type == PATHMM_TRACE_RATE)
			steer_rate(pager, record->shift);
		else if (pager->gauge.swaps ||
			 record->type != PATHMM_TRACE_ACCESS ||
			 record->flags & PATHMM_TRACE_FILE)
			model_record(pager->model, record);
	}
}

void pager_page_out(void *context, const struct pathmm_extent *victim)
{
	struct pager *pager = context;

	if (pager->options->dry_run)
		return;
	if (victim->address)
		advisor_add(pager->out, victim->pid, victim->address,
			    victim->length);
	else if (!victim->device || !dropper_add(pager->dropper, victim))
		return;
	pager->paged_out += victim->length;
}

/* A file's page would be charged to the pager, and escape the job's limit. */
static void read_in(void *context, u32 pid, u64 address)
{
	struct pager *pager = context;

	maps_watch_cover(pager->maps, pid, address, pager->steering.read_ns);
	if (pager->options->dry_run ||
	    !maps_watch_is_anonymous(pager->maps, pid, address))
		return;
	advisor_add(pager->in, pid, address, getpagesize());
	pager->unchecked_fetches++;
}

static void act(struct pager *pager)
{
	/* No policy runs in here. */
	pager->vitals->in_kernel = true;
	if (pager->fetcher)
		fetcher_fetch(pager->fetcher);
	advisor_flush(pager->in);
	if (pager->unchecked_fetches >= pager_batch(pager)) {
		pager->unchecked_fetches = 0;
		gauge_push_back(&pager->options->cgroup, &pager->gauge);
	}
	if (pager->model)
		model_reap(pager->model, pager_batch(pager), pager_page_out,
			   pager);
	advisor_flush(pager->out);
	dropper_flush(pager->dropper);
	pager->vitals->in_kernel = false;
}

static void await_and_take(struct pager *pager, u64 wait_ns)
{
	struct pollfd fds[] = {
		{ pager->vitals->tap.fd, .events = POLLIN },
		{ pager->listener ? listener_fd(pager->listener) : -1,
		  .events = POLLIN },
		{ pager->fetcher ? faults_fd(pager->faults) : -1,
		  .events = POLLIN },
	};
	u64 wait_ms = wait_ns / NS_PER_MS + 1;

	if (pager->options->from_faults)
		wait_ms = pmm_min(wait_ms, FAULT_POLL_MS);
	poll(fds, ARRAY_SIZE(fds), (int)wait_ms);
	if (fds[1].revents)
		listener_serve(pager->listener);
	if (fds[0].revents)
		take_records(pager);
	if (pager->faults)
		faults_drain(pager->faults, MAX_FAULTS);
}

/* A recorder may have the socket for now. */
static void listen_for_hints(struct pager *pager, enum verbosity level)
{
	struct hint_handler handler = { take_hint, forget_hints, pager };
	struct problem problem;

	pager->listener =
		listener_open(&pager->options->cgroup, handler, &problem);
	if (!pager->listener)
		pager_say(pager, level,
			  "warning: programs' hints go unheard: %s",
			  errno == EADDRINUSE ?
				  "a recorder takes them while it runs" :
				  problem.text);
}

static void loop(struct pager *pager)
{
	const struct pathmm_cgroup *cgroup = &pager->options->cgroup;
	u64 steer_ns = 0, expire_ns = 0;

	while (!pager->vitals->stopping && !pager->failed) {
		u64 now_ns = monotonic_ns();
		struct gauge gauge;

		pager->vitals->beats++;
		if (now_ns >= steer_ns) {
			if (!pathmm_cgroup_exists(cgroup) ||
			    !gauge_read(cgroup, &gauge))
				return;
			steer_ns = now_ns + steer(pager, &gauge, now_ns);
			if (pager->fetcher)
				fetcher_set_limit(pager->fetcher, gauge.limit);
		}
		if (now_ns >= expire_ns) {
			advisor_expire(pager->in);
			advisor_expire(pager->out);
			dropper_expire(pager->dropper);
			if (!pager->listener)
				listen_for_hints(pager, SAY_EPOCHS);
			expire_ns = now_ns + EXPIRE_NS;
		}
		act(pager);
		await_and_take(pager, excess(steer_ns, monotonic_ns()));
	}
}

static bool check_policies(struct pager *pager)
{
	const struct pager_options *options = pager->options;
	struct problem *problem = &pager->problem;
	bool fine = options->mode != PAGER_FIXED ||
		    menu_check(options->policy, problem);

	for (size_t i = 0; fine && i < options->menu.count; i++)
		fine = menu_check(options->menu.plugins[i], problem);
	for (size_t i = 0; fine && i < options->nr_region_policies; i++) {
		const struct region_policy *own = &options->region_policies[i];

		fine = menu_check(own->policy, problem) &&
		       book_set_policy(&pager->book, own->region, own->policy,
				       problem);
	}
	pager->book.nr_fixed = pager->book.nr_policies;
	if (fine && options->prefetch) {
		pager->fetcher = fetcher_create(options->prefetch, read_in,
						pager, problem);
		fine = pager->fetcher;
	}
	return fine;
}

static bool start_faults(struct pager *pager)
{
	const struct pager_options *options = pager->options;
	u64 stream = options->from_faults ? FAULTS_STREAM_ALL :
					    FAULTS_STREAM_PAGING;
	const char *why;

	if (!options->from_faults && !pager->fetcher)
		return true;
	pager->vitals->in_kernel = true;
	pager->faults = faults_open(take_fault, pager, &why);
	pager->vitals->in_kernel = false;
	if (pager->faults) {
		faults_watch(pager->faults, options->cgroup.id,
			     stream | (pager->fetcher ? FAULTS_URGENT : 0));
		return true;
	}
	if (options->from_faults || options->mode == PAGER_NO_POLICY)
		return problem_set(&pager->problem,
				   "cannot follow page faults: %s", why);
	pager_say(pager, SAY_PROBLEMS, "warning: no prefetching: %s", why);
	fetcher_destroy(pager->fetcher);
	pager->fetcher = NULL;
	return true;
}

static void describe_start(const struct pager *pager)
{
	if (!pager->gauge.limit)
		pager_say(
			pager, SAY_PROBLEMS,
			"warning: nothing to do until it has a memory.max or a memory.high of its own");
	if (!pager->gauge.swaps)
		pager_say(pager, SAY_PROBLEMS,
			  "warning: without swap, only files can be paged");
	pager_say(
		pager, SAY_DECISIONS,
		"ready; the kernel chooses what to evict until the job has to read pages back");
}

static bool start(struct pager *pager)
{
	const struct pager_options *options = pager->options;

	if (!check_policies(pager) ||
	    (!options->dry_run && !advisor_check(&pager->problem)))
		return false;
	if (!gauge_read(&options->cgroup, &pager->gauge))
		return problem_set(
			&pager->problem,
			"%s; write +memory to its parent's cgroup.subtree_control",
			pathmm_error());
	if (options->mode != PAGER_NO_POLICY && !options->from_faults &&
	    pathmm_check_module())
		return problem_set(&pager->problem, "%s", pathmm_error());
	pager->steering.read_ns = monotonic_ns();
	listen_for_hints(pager, SAY_PROBLEMS);
	return start_faults(pager);
}

static void describe_totals(const struct pager *pager)
{
	struct fault_totals faults;

	pager_say(pager, SAY_DECISIONS, "paged out %s",
		  size_text(pager->paged_out));
	if (pager->fetcher) {
		const struct fetcher_totals *totals =
			fetcher_totals(pager->fetcher);

		pager_say(
			pager, SAY_DECISIONS,
			"prefetched %llu pages, %llu seen to be used, at most %llu waiting",
			totals->fetched, totals->used, totals->pool);
	}
	if (pager->faults &&
	    faults_totals(pager->faults, pager->options->cgroup.id, &faults))
		pager_say(
			pager, SAY_DECISIONS,
			"%llu faults, %llu blocking, %llu dropped, at most %llu unseen",
			faults.faults, faults.major, faults.dropped,
			faults_skipped(pager->faults));
}

static void stop(struct pager *pager)
{
	steer_rest(pager);
	pager->vitals->in_kernel = true;
	faults_close(pager->faults);
	listener_close(pager->listener);
	fetcher_destroy(pager->fetcher);
	dropper_destroy(pager->dropper);
	maps_watch_destroy(pager->maps);
	advisor_destroy(pager->in);
	advisor_destroy(pager->out);
	book_destroy(&pager->book);
	pager->vitals->in_kernel = false;
}

int pager_run(void *options, struct vitals *vitals)
{
	struct pager pager = { .options = options, .vitals = vitals };
	const struct pathmm_cgroup *cgroup = &pager.options->cgroup;

	vitals->tap = (struct tap){ *cgroup, .fd = -1 };
	pager.in = advisor_create(cgroup, ADVICE_READ_IN);
	pager.out = advisor_create(cgroup, ADVICE_PAGE_OUT);
	pager.dropper = dropper_create();
	pager.maps = maps_watch_create(NULL, NULL);
	pager.failed = !start(&pager);
	if (!pager.failed) {
		describe_start(&pager);
		loop(&pager);
		pager.failed &= pathmm_cgroup_exists(cgroup);
	}
	if (pager.failed)
		error(0, 0, "%s", pager.problem.text);
	else
		describe_totals(&pager);
	stop(&pager);
	return pager.failed;
}
