// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "fleet.h"
#include "owner.h"

/* cAdvisor's series outlast their container by five minutes. */
#define JUST_ENDED_S 600

struct report *fleet_add(struct fleet *fleet)
{
	struct report *report;

	RESERVE(fleet->reports, fleet->capacity, fleet->count + 1);
	report = &fleet->reports[fleet->count++];
	for (int i = 0; i < REPORT_VALUES; i++)
		report->values[i] = NAN;
	return report;
}

static int compare_containers(const struct report *a, const struct report *b)
{
	return strcmp(a->namespace, b->namespace) ?:
		       strcmp(a->container, b->container);
}

static int compare_names(const struct report *a, const struct report *b)
{
	return compare_containers(a, b) ?: strcmp(a->workload, b->workload);
}

static int compare_workloads(const struct report *a, const struct report *b)
{
	return compare_names(a, b) ?: strcmp(a->kind, b->kind);
}

static int compare_pods(const struct report *a, const struct report *b)
{
	return compare_containers(a, b) ?: strcmp(a->pod, b->pod);
}

static int latest_first(const struct report *a, const struct report *b)
{
	double x = fmax(a->values[REPORT_READ_TIME], 0);
	double y = fmax(b->values[REPORT_READ_TIME], 0);

	return b->running - a->running ?: (x < y) - (x > y);
}

static int order_by_workload(const void *a, const void *b)
{
	return compare_workloads(a, b) ?: latest_first(a, b);
}

static int order_by_pod(const void *left, const void *right)
{
	const struct report *a = *(struct report *const *)left;
	const struct report *b = *(struct report *const *)right;

	return compare_pods(a, b) ?: latest_first(a, b);
}

/* The first workload with the names in @key, of whatever kind, or NULL. */
static struct workload *first_named(const struct fleet *fleet,
				    const struct report *key)
{
	struct workload *found = NULL;

	for (size_t low = 0, high = fleet->nr_workloads; low < high;) {
		size_t middle = (low + high) / 2;
		int order =
			compare_names(fleet->workloads[middle].reports, key);

		if (order < 0)
			low = middle + 1;
		else
			high = middle;
		if (!order)
			found = &fleet->workloads[middle];
	}
	return found;
}

static bool has_replicas(const struct workload *workload)
{
	const char *kind = workload->reports->kind;

	return strcmp(kind, KIND_UNKNOWN) != 0 && strcmp(kind, "Pod") != 0 &&
	       strcmp(kind, "StaticPod") != 0;
}

/*
 * Tells the workloads with the longest name that the pod's begins with of a
 * @stray, or else of a replica without a report. That is a guess, and may be
 * made only because it can raise or withhold a size, and never lower one.
 */
static void tell_namesakes(struct fleet *fleet, const struct report *names,
			   const struct report *stray)
{
	const struct workload *end = fleet->workloads + fleet->nr_workloads;
	struct report key = *names;
	bool told = false;
	char *dash;

	key.workload = must_strdup(names->pod);
	while (!told && (dash = strrchr(key.workload, '-'))) {
		*dash = '\0';
		for (struct workload *each = first_named(fleet, &key);
		     each && each < end && !compare_names(each->reports, &key);
		     each++) {
			if (!has_replicas(each))
				continue;
			told = true;
			each->unreported += !stray;
			RESERVE(each->strays, each->capacity,
				each->nr_strays + !!stray);
			if (stray)
				each->strays[each->nr_strays++] = *stray;
		}
	}
	free(key.workload);
}

void fleet_group(struct fleet *fleet)
{
	struct report *reports = fleet->reports;
	size_t count = 0;

	for (size_t i = 0; i < fleet->count; i++)
		if (reports[i].pod)
			reports[count++] = reports[i];
	fleet->count = count;
	if (!count)
		return;
	qsort(reports, count, sizeof(*reports), order_by_workload);
	fleet->workloads = must_alloc(count, sizeof(*fleet->workloads));
	fleet->by_pod = must_alloc(count, sizeof(struct report *));
	for (size_t i = 0; i < count; i++) {
		if (!i || compare_workloads(&reports[i - 1], &reports[i]))
			fleet->workloads[fleet->nr_workloads++].reports =
				&reports[i];
		fleet->workloads[fleet->nr_workloads - 1].count++;
		fleet->by_pod[i] = &reports[i];
	}
	qsort(fleet->by_pod, count, sizeof(struct report *), order_by_pod);
	for (size_t i = 0; i < count; i++)
		if (!strcmp(reports[i].kind, KIND_UNKNOWN))
			tell_namesakes(fleet, &reports[i], &reports[i]);
}

struct report *fleet_find(const struct fleet *fleet, const struct report *names)
{
	struct report *found = NULL;

	for (size_t low = 0, high = fleet->count; low < high;) {
		size_t middle = (low + high) / 2;
		int order = compare_pods(fleet->by_pod[middle], names);

		if (order < 0)
			low = middle + 1;
		else
			high = middle;
		if (!order)
			found = fleet->by_pod[middle];
	}
	return found;
}

void fleet_witness(struct fleet *fleet, const struct report *names,
		   double now_s)
{
	const struct report *last = fleet_find(fleet, names);
	struct workload *own;

	if (!last) {
		tell_namesakes(fleet, names, NULL);
		return;
	}
	if (last->running ||
	    now_s - last->values[REPORT_READ_TIME] < JUST_ENDED_S)
		return;
	for (own = first_named(fleet, last);
	     compare_workloads(own->reports, last);)
		own++;
	own->unreported++;
}

void fleet_free(struct fleet *fleet)
{
	for (size_t i = 0; i < fleet->count; i++) {
		struct report *report = &fleet->reports[i];

		free(report->namespace);
		free(report->pod);
		free(report->container);
		free(report->kind);
		free(report->workload);
	}
	for (size_t i = 0; i < fleet->nr_workloads; i++)
		free(fleet->workloads[i].strays);
	free(fleet->workloads);
	free(fleet->by_pod);
	free(fleet->reports);
}
