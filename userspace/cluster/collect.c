// SPDX-License-Identifier: GPL-2.0
/*
 * The last values of every report. Searching weeks of samples for each would take
 * Prometheus minutes. But a running container's are in its newest samples, and one
 * that has ended has a short series of its own. That leaves the search for those
 * that broke off, with their node or their daemon.
 */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/keymap.h"
#include "collect.h"
#include "owner.h"

#define HEX "0123456789abcdef"
#define ID_DIGITS 16
#define IDS_AT_ONCE 1000

#define LABEL(name) name ",exported_" name
#define POD_LABELS LABEL("namespace") "," LABEL("pod") "," LABEL("container")
#define INFO_LABELS                                                           \
	"report,state,qos,templated," LABEL("role") "," POD_LABELS "," LABEL( \
		"workload") "," LABEL("workload_kind")

#define BY_POD(series) "max by (" POD_LABELS ") (" series ")"
#define SPEC(what) \
	BY_POD("kube_pod_container_resource_" what "{resource=\"memory\"$}")
#define CADVISOR "container_spec_memory_limit_bytes{container!=\"\"$}"
#define RUNNING "kube_pod_container_status_running{container!=\"\"$}"

struct collection {
	struct fleet *fleet;
	struct prometheus *server;
	double slowdown;
	uint64_t range_s;
	struct keymap indices; /* of the reports, by their ids */
	enum report_value which; /* is being asked for */
	char (*broken_off)[ID_DIGITS + 1];
	size_t count, capacity;
};

static bool read_id(const char *text, uint64_t *id)
{
	*id = strtoull(text, NULL, 16);
	return strspn(text, HEX) == ID_DIGITS && !text[ID_DIGITS];
}

static struct report *report_of(struct collection *collection, uint64_t id)
{
	struct fleet *fleet = collection->fleet;
	size_t index = keymap_number(&collection->indices, 0, id);

	return index < fleet->count ? &fleet->reports[index] : fleet_add(fleet);
}

static void copy_label(char **text, json_object *result, const char *name)
{
	free(*text);
	*text = must_strdup(reply_label(result, name));
}

static void take_names(struct report *report, json_object *result)
{
	/* Its owner may have become known after its first scrape. */
	if (report->kind && strcmp(report->kind, KIND_UNKNOWN) != 0)
		return;
	copy_label(&report->namespace, result, "namespace");
	copy_label(&report->pod, result, "pod");
	copy_label(&report->container, result, "container");
	copy_label(&report->kind, result, "workload_kind");
	copy_label(&report->workload, result, "workload");
	snprintf(report->role, sizeof(report->role), "%s",
		 reply_label(result, "role"));
	snprintf(report->qos, sizeof(report->qos), "%s",
		 reply_label(result, "qos"));
	report->templated = !strcmp(reply_label(result, "templated"), "true");
}

static void take_value(json_object *result, void *context)
{
	struct collection *collection = context;
	double value = reply_value(result);
	struct report *report;
	uint64_t id;

	if (!read_id(reply_label(result, "report"), &id) || !(value >= 0))
		return;
	report = report_of(collection, id);
	report->values[collection->which] = value;
	if (collection->which != REPORT_INFO)
		return;
	take_names(report, result);
	report->running = !collection->count &&
			  !strcmp(reply_label(result, "state"), "running");
}

/* For the reports with one of the @ids, or without any for those that are whole. */
static char *query_for(const struct collection *collection, const char *ids)
{
	enum report_value which = collection->which;
	const char *name = report_metrics[which].name;
	const char *by = which == REPORT_INFO ? INFO_LABELS : "report";
	char level[32] = "";

	if (which == REPORT_NEED || which == REPORT_PROVEN)
		snprintf(level, sizeof(level), ",slowdown=\"%g\"",
			 collection->slowdown);
	if (ids)
		return must_format(
			"max by (%s) (last_over_time(pathmm_%s{report=~\"%s\"%s$}[%" PRIu64
			"s]))",
			by, name, ids, level, collection->range_s);
	return must_format(
		"max by (%s) (last_over_time(pathmm_%s{state=\"ended\"%s$}[%" PRIu64
		"s])) or on (report) max by (%s) (pathmm_%s{state=\"running\"%s$})",
		by, name, level, collection->range_s, by, name, level);
}

static bool ask_about_reports(struct collection *collection, const char *text,
			      double values_since_s, take_result *take,
			      struct problem *problem)
{
	const struct prometheus_query query = {
		text, values_since_s, "report", HEX, ID_DIGITS, take, collection
	};

	return prometheus_ask(collection->server, &query, problem);
}

static bool ask_values(struct collection *collection, const char *ids,
		       struct problem *problem)
{
	bool ok = true;

	for (int which = 0; ok && which < REPORT_VALUES; which++) {
		char *text;

		if (which == REPORT_PINNED)
			continue;
		collection->which = which;
		text = query_for(collection, ids);
		ok = ask_about_reports(collection, text, 0, take_value,
				       problem);
		free(text);
	}
	return ok;
}

static void take_id(json_object *result, void *context)
{
	struct collection *collection = context;
	uint64_t id;

	if (!read_id(as_text(result), &id) || report_of(collection, id)->pod)
		return;
	RESERVE(collection->broken_off, collection->capacity,
		collection->count + 1);
	memcpy(collection->broken_off[collection->count++], as_text(result),
	       ID_DIGITS + 1);
}

static bool ask_broken_off(struct collection *collection,
			   struct problem *problem)
{
	struct prometheus *server = collection->server;
	bool ok = ask_about_reports(collection,
				    "pathmm_container_info{state=\"running\"$}",
				    fmax(server->now_s -
						 (double)collection->range_s,
					 1),
				    take_id, problem);

	server->planned += (collection->count + IDS_AT_ONCE - 1) / IDS_AT_ONCE *
			   (REPORT_VALUES - 1);
	for (size_t i = 0; ok && i < collection->count; i += IDS_AT_ONCE) {
		size_t end = min_u64(i + IDS_AT_ONCE, collection->count);

		/* The ids lie end to end, and so become one pattern. */
		for (size_t j = i; j + 1 < end; j++)
			collection->broken_off[j][ID_DIGITS] = '|';
		ok = ask_values(collection,
				(const char *)(collection->broken_off + i),
				problem);
	}
	return ok;
}

static struct report names_in(json_object *result)
{
	return (struct report){
		.namespace = (char *)reply_label(result, "namespace"),
		.pod = (char *)reply_label(result, "pod"),
		.container = (char *)reply_label(result, "container"),
	};
}

static void take_setting(json_object *result, void *context)
{
	const struct collection *collection = context;
	const struct report names = names_in(result);
	struct report *report = fleet_find(collection->fleet, &names);

	if (report && report->running && reply_value(result) > 0)
		report->values[collection->which] = reply_value(result);
}

static void take_witness(json_object *result, void *context)
{
	const struct collection *collection = context;
	const struct report names = names_in(result);

	fleet_witness(collection->fleet, &names, collection->server->now_s);
}

/* What kube-state-metrics and cAdvisor add, if they are there. The later wins. */
static const struct {
	const char *text;
	take_result *take;
	enum report_value which;
} additions[] = {
	{ BY_POD(CADVISOR), take_setting, REPORT_LIMIT },
	{ SPEC("limits"), take_setting, REPORT_LIMIT },
	{ SPEC("requests"), take_setting, REPORT_REQUEST },
	{ BY_POD(CADVISOR " and " CADVISOR " offset 5m"), take_witness, 0 },
	{ BY_POD(RUNNING " == 1 and " RUNNING " offset 5m == 1"), take_witness,
	  0 },
};

static bool ask_others(struct collection *collection, struct problem *problem)
{
	for (size_t i = 0; i < ARRAY_SIZE(additions); i++) {
		const struct prometheus_query query = {
			.text = additions[i].text,
			.label = "pod",
			.alphabet = HEX "ghijklmnopqrstuvwxyz",
			.depth = 1,
			.take = additions[i].take,
			.context = collection,
		};

		collection->which = additions[i].which;
		if (!prometheus_ask(collection->server, &query, problem))
			return false;
	}
	return true;
}

bool fleet_collect(struct fleet *fleet, struct prometheus *server,
		   double slowdown, uint64_t range_s, struct problem *problem)
{
	struct collection collection = { .fleet = fleet,
					 .server = server,
					 .slowdown = slowdown,
					 .range_s = range_s };
	bool ok;

	server->planned = REPORT_VALUES + ARRAY_SIZE(additions);
	ok = prometheus_open(server, problem) &&
	     ask_values(&collection, NULL, problem) &&
	     ask_broken_off(&collection, problem);
	keymap_clear(&collection.indices);
	free(collection.broken_off);
	fleet_group(fleet);
	return ok && ask_others(&collection, problem);
}
