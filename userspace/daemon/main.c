// SPDX-License-Identifier: GPL-2.0
/* pathmmd: start, the control loop, reload and stop. */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "base/text.h"
#include "daemon/config/options.h"
#include "daemon/log.h"
#include "daemon/loop.h"
#include "daemon/metrics.h"
#include "daemon/tuning.h"

#define NOTE_BYTES 200

static struct options options;
static struct roster state;
static struct server server;

static void print_settings(const struct config *config)
{
	printf("goal %s, budget %s, slowdown %g%%, interval %g s, mode %s\n",
	       goal_names[config->policy.goal],
	       config->policy.budget ? SIZE(config->policy.budget) : "none",
	       100 * config->policy.slowdown,
	       (double)config->policy.interval_ns / NS_PER_S,
	       mode_names[config->mode]);
	printf("horizon %s, miss-cost %g us, history %s\n",
	       config->policy.horizon_ns ? SPAN(config->policy.horizon_ns) :
					   "none",
	       (double)config->policy.miss_ns / 1000,
	       *config->history ? config->history : "off");
	for (size_t i = 0; i < config->nr_rules; i++) {
		const struct section *section = &config->rules[i].section;
		const struct terms *terms = &section->terms;

		printf("%s: ", config->rules[i].pattern);
		if (!section->manage) {
			puts("left alone");
			continue;
		}
		printf("min %s, max %s, weight %g, priority %d, slowdown %g%%, pager %s, prefetch %s\n",
		       SIZE(terms->min), SIZE(terms->max), terms->weight,
		       terms->priority,
		       100 * (terms->slowdown ?: config->policy.slowdown),
		       *section->pager ? section->pager : "off",
		       *section->prefetch ? section->prefetch : "off");
	}
}

/* A cgroup named on the command line must be there, and be taken on. */
static bool check_rule(const struct rule *rule)
{
	struct pathmm_cgroup cgroup;
	uint64_t high;

	if (pathmm_cgroup_resolve(rule->pattern, &cgroup)) {
		say(LOG_ERR, "%s", pathmm_error());
		return false;
	}
	if (pathmm_cgroup_read_u64(&cgroup, "memory.high", &high)) {
		say(LOG_ERR,
		    "%s has no memory.high; name a cgroup below the root, and write +memory to its parent's cgroup.subtree_control",
		    cgroup.path);
		return false;
	}
	for_each_member(member, &state)
		if (member->cgroup.id == cgroup.id)
			return true;
	say(LOG_ERR,
	    "%s cannot be managed; name it without links or \"..\", and see that it neither lies in another of the cgroups nor holds pathmmd",
	    cgroup.path);
	return false;
}

static bool check_named_cgroups(void)
{
	for (size_t i = 0; i < state.config.nr_rules; i++)
		if (state.config.rules[i].required &&
		    !check_rule(&state.config.rules[i]))
			return false;
	if (!state.members)
		say(LOG_WARNING, "no cgroup matches yet; waiting for one");
	return true;
}

/* The module's refusal of a named cgroup or of an option will not pass. */
static bool check_attached(void)
{
	bool patient = options.config_path || state.config.wait_for_module;

	for_each_member(member, &state)
		if (member->curve_error == -EINVAL ||
		    (member->curve_error && !patient))
			return false;
	return true;
}

static void dismiss_all(const char *why)
{
	for_each_member(member, &state)
		roster_dismiss(member, why);
}

/* Waits until every member has left; the journal keeps those that cannot. */
static bool drain(void)
{
	uint64_t deadline = monotonic_ns() + RESTORE_NS;

	for (roster_see_off(&state); state.members; roster_see_off(&state)) {
		if (state.members->limits.failures >= RESTORE_TRIES ||
		    monotonic_ns() > deadline) {
			say(LOG_ERR,
			    "%s is not restored; run \"pathmmd --restore\" to try again",
			    state.members->cgroup.path);
			return false;
		}
		sleep_ns(10 * NS_PER_MS);
	}
	return true;
}

static bool may_switch_to(const struct config *config)
{
	if ((config->mode == MODE_DRY_RUN) !=
	    (state.config.mode == MODE_DRY_RUN)) {
		say(LOG_ERR,
		    "%s: dry-run cannot be switched while running; restart, or use observe",
		    options.config_path);
		return false;
	}
	return server_listen(&server, &config->metrics, &state);
}

static void reload(void)
{
	struct config config;
	bool ok = options_configure(&options, &config);

	if (!ok)
		say(LOG_ERR, "%s", config.error.text);
	if (!ok || !may_switch_to(&config)) {
		say(LOG_WARNING, "the running configuration stays");
		config_free(&config);
		return;
	}
	if (config.mode != state.config.mode ||
	    config.policy.interval_ns != state.config.policy.interval_ns ||
	    strcmp(config.attach, state.config.attach) != 0)
		dismiss_all("starting over");
	config_free(&state.config);
	state.config = config;
	say(LOG_INFO, "reloaded the configuration");
	roster_scan(&state);
}

/* Whoever tried to load the module may have left a note of why that failed. */
static void check_module(void)
{
	char note[NOTE_BYTES + 1] = "";
	struct problem why = { "" };

	if (pathmm_check_module()) {
		FILE *file = fopen(state.config.module_note, "re");

		if (file && fgets(note, sizeof(note), file))
			note[strcspn(note, "\r\n")] = '\0';
		if (file)
			fclose(file);
		problem_set(&why, "%s",
			    name_text(*note ? note : pathmm_error()));
	}
	if (!strcmp(why.text, state.no_module.text))
		return;
	if (*why.text)
		say(LOG_WARNING, "the module cannot be used: %s", why.text);
	else
		say(LOG_INFO, "the module is loaded");
	state.no_module = why;
}

static void run_epoch(void)
{
	size_t count;

	check_module();
	if (++state.epochs % SCAN_EPOCHS == 0)
		roster_scan(&state);
	loop_observe(&state);
	count = loop_decide(&state);
	roster_tend_pods(&state);
	sd_notifyf(0, "STATUS=%s, %s, %zu cgroups%s",
		   mode_names[state.config.mode],
		   goal_names[state.config.policy.goal], count,
		   state.division.shortage ? "; they do not fit" : "");
}

/* Returns false when it is time to stop. */
static bool wait_until(uint64_t deadline, int signals)
{
	for (uint64_t now; (now = monotonic_ns()) < deadline;) {
		struct pollfd fds[] = { { .fd = signals, .events = POLLIN },
					{ .fd = server_fd(&server),
					  .events = POLLIN } };
		struct signalfd_siginfo info;

		poll(fds, ARRAY_SIZE(fds),
		     (int)((deadline - now) / NS_PER_MS) + 1);
		server_run(&server);
		if (!fds[0].revents || read(signals, &info, sizeof(info)) <= 0)
			continue;
		if (info.ssi_signo != SIGHUP)
			return false;
		reload();
	}
	return true;
}

static void control_loop(int signals)
{
	uint64_t next_epoch = monotonic_ns() + state.config.policy.interval_ns,
		 watchdog = 0;
	uint64_t tick;

	do {
		uint64_t now = monotonic_ns(),
			 interval = state.config.policy.interval_ns;

		if (now >= next_epoch) {
			next_epoch = max_u64(next_epoch + interval,
					     now + interval / 2);
			run_epoch();
		}
		tick = loop_act(&state);
		if (now >= watchdog) {
			sd_notify(0, "WATCHDOG=1");
			watchdog = now + NS_PER_S / 2;
		}
		now = monotonic_ns();
		tick = clamp_u64(next_epoch, now + NS_PER_MS, now + tick);
	} while (wait_until(tick, signals));
}

static int catch_signals(void)
{
	static const int caught[] = { SIGHUP, SIGINT, SIGQUIT, SIGTERM };
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(caught); i++)
		sigaddset(&set, caught[i]);
	sigprocmask(SIG_BLOCK, &set, NULL);
	signal(SIGPIPE, SIG_IGN);
	writer_setup();
	return signalfd(-1, &set, SFD_CLOEXEC);
}

/* Returns false if there is no journal to rely on. */
static bool take_over(void)
{
	state.has_journal = journal_open(&state.journal, options.state_dir);
	return state.has_journal && roster_load_journal(&state);
}

static bool serve(int signals)
{
	if (state.config.mode != MODE_DRY_RUN) {
		if (!take_over())
			return false;
		/* Any that resist are retried while the others are served. */
		drain();
	}
	if ((!state.config.wait_for_module && pathmm_check_module()) ||
	    !pathmm_cgroup_root()) {
		say(LOG_ERR, "%s", pathmm_error());
		return false;
	}
	check_module();
	if (!server_listen(&server, &state.config.metrics, &state))
		return false;
	roster_scan(&state);
	if (!check_named_cgroups())
		return false;
	loop_observe(&state);
	if (!check_attached())
		return false;
	sd_notify(0, "READY=1");
	control_loop(signals);
	sd_notify(0, "STOPPING=1");
	return true;
}

int main(int argc, char **argv)
{
	int signals;
	bool ok;

	options_parse(&options, argc, argv);
	config_init(&state.config);
	if (!options.restore && !options_configure(&options, &state.config)) {
		say(LOG_ERR, "%s", state.config.error.text);
		return EXIT_USAGE;
	}
	if (options.check) {
		print_settings(&state.config);
		return EXIT_SUCCESS;
	}
	signals = catch_signals();
	if (signals < 0) {
		say(LOG_ERR, "cannot catch signals: %s", strerror(errno));
		return EXIT_FAILURE;
	}
	ok = options.restore ? take_over() : serve(signals);
	dismiss_all("stopping");
	ok &= drain();
	server_listen(&server, &(union address){ .v6 = { 0 } }, &state);
	archive_use(&state.archive, "", false);
	pods_free(&state.pods);
	return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
