// SPDX-License-Identifier: GPL-2.0
/* The sizes as strategic merge patches, and as kubectl's commands. */
#include <inttypes.h>
#include <string.h>

#include "advice_fleet.h"
#include "advice_print.h"
#include "cluster/owner.h"

#define IN_TEMPLATE "{\"spec\":{\"template\":{\"spec\":{"

/* What can be patched, and the objects that enclose its lists of containers. */
static const struct target {
	const char *kind, *resource, *opening, *closing;
} targets[] = {
	{ "Deployment", "deployment", IN_TEMPLATE, "}}}}" },
	{ "StatefulSet", "statefulset", IN_TEMPLATE, "}}}}" },
	{ "DaemonSet", "daemonset", IN_TEMPLATE, "}}}}" },
	{ "ReplicaSet", "replicaset", IN_TEMPLATE, "}}}}" },
	{ "CronJob", "cronjob", "{\"spec\":{\"jobTemplate\":" IN_TEMPLATE,
	  "}}}}}}" },
}, running_pod = { "", "pod", "{\"spec\":{", "}}" };

/* One container of one object. */
struct change {
	const struct advice *row;
	const struct report *report;
	const struct target *target;
	const char *object;
};

struct changes {
	struct change *list;
	size_t count, capacity;
};

/* Only such names are written, so none means anything to JSON or the shell. */
static bool is_name(const char *text)
{
	return *text && *text != '-' &&
	       !text[strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789.-")];
}

static bool is_init(const struct report *report)
{
	return strcmp(report->role, "container") != 0;
}

/* Why the change cannot be made; NULL if it can. */
static const char *obstacle(const struct change *change)
{
	const struct report *report = change->report;

	if (!change->row->soft_bytes)
		return advice_reason_text(change->row->reason);
	if (!strcmp(report->kind, KIND_UNKNOWN))
		return "its owner is not known, and the log of pathmmd says why";
	if (!is_name(report->namespace) || !is_name(change->object) ||
	    !is_name(report->container))
		return "Kubernetes has no such names";
	if (!strcmp(report->kind, "StaticPod"))
		return "a static pod is changed in its file on the node";
	if (!strcmp(report->role, "ephemeral"))
		return "an ephemeral container has no resources";
	if (!change->target)
		return "its kind has no template that can be patched, so try --resize";
	if (change->target != &running_pod)
		return report->templated ?
			       NULL :
			       "it was injected, and is not in the template, so try --resize";
	if (!strcmp(report->role, "init"))
		return "an init container cannot be resized";
	if (!strcmp(report->qos, "BestEffort"))
		return "a resize cannot change the class BestEffort, so use --kubectl";
	/* The API server would take it, and the resize would then never end. */
	if (report->values[REPORT_USED] > (double)change->row->hard_bytes)
		return "the kubelet sets no limit below the use, page cache included, so use --kubectl";
	return NULL;
}

static const struct target *target_of(const struct report *report)
{
	for (size_t i = 0; i < ARRAY_SIZE(targets); i++)
		if (!strcmp(targets[i].kind, report->kind))
			return &targets[i];
	return NULL;
}

/* Returns why it was not added, or NULL. */
static const char *add_change(struct changes *changes, const struct advice *row,
			      const struct report *report, bool resize)
{
	const struct change change = {
		.row = row,
		.report = report,
		.target = resize ? &running_pod : target_of(report),
		.object = resize ? report->pod : report->workload,
	};
	const char *why = obstacle(&change);

	if (!why) {
		RESERVE(changes->list, changes->capacity, changes->count + 1);
		changes->list[changes->count++] = change;
	}
	return why;
}

static int compare_objects(const struct change *a, const struct change *b)
{
	return strcmp(a->report->namespace, b->report->namespace)	?:
		       strcmp(a->target->resource, b->target->resource) ?:
		       strcmp(a->object, b->object);
}

static int compare_changes(const void *left, const void *right)
{
	const struct change *a = left, *b = right;

	return compare_objects(a, b)			       ?:
		       is_init(a->report) - is_init(b->report) ?:
		       strcmp(a->report->container, b->report->container);
}

/* Those of one object come together. Each row that is left out gets a comment. */
static struct changes
list_changes(FILE *comments, const struct advice_table *table, bool resize)
{
	struct changes changes = { 0 };

	for (size_t i = 0; i < table->count; i++) {
		const struct advice *row = &table->rows[i];
		const char *why = NULL;

		if (!resize)
			why = add_change(&changes, row, row->newest, false);
		else if (!row->replicas)
			why = "it is not running";
		for (size_t j = 0; resize && j < row->replicas; j++)
			why = add_change(&changes, row, &row->workload->reports[j], true) ?:
				      why;
		if (why)
			advice_print_comment(comments, row, why);
	}
	if (changes.count)
		qsort(changes.list, changes.count, sizeof(*changes.list),
		      compare_changes);
	return changes;
}

/* A request and a limit stay equal, or stay apart, and so the QoS class stays. */
static void print_container(FILE *out, const struct change *change)
{
	uint64_t request = change->row->soft_bytes / MIB;
	uint64_t limit = change->row->hard_bytes / MIB;

	if (report_is_level(change->report))
		request = limit;
	else if (request == limit)
		limit++;
	fprintf(out,
		"{\"name\":\"%s\",\"resources\":{\"requests\":{\"memory\":\"%" PRIu64
		"Mi\"},\"limits\":{\"memory\":\"%" PRIu64 "Mi\"}}}",
		change->report->container, request, limit);
}

/* Of the object that @first is in. Returns the first change of the next. */
static const struct change *print_patch(FILE *out, const struct change *first,
					const struct change *end)
{
	const struct change *change = first;

	fputs(first->target->opening, out);
	for (; change < end && !compare_objects(change, first); change++) {
		bool init = is_init(change->report);

		/* A container that has just been restarted may be listed twice. */
		if (change > first && !compare_changes(change - 1, change))
			continue;
		if (change > first && init == is_init(change[-1].report))
			fputc(',', out);
		else
			fprintf(out, "%s\"%s\":[", change > first ? "]," : "",
				init ? "initContainers" : "containers");
		print_container(out, change);
	}
	fprintf(out, "]%s", first->target->closing);
	return change;
}

size_t advice_print_kubectl(FILE *out, const struct advice_table *table,
			    bool resize)
{
	struct changes changes = list_changes(out, table, resize);
	const struct change *change = changes.list;
	size_t count = 0;

	for (; change && change < changes.list + changes.count; count++) {
		fprintf(out, "kubectl patch -n %s %s/%s%s -p '",
			change->report->namespace, change->target->resource,
			change->object, resize ? " --subresource resize" : "");
		change = print_patch(out, change, changes.list + changes.count);
		fputs("'\n", out);
	}
	free(changes.list);
	return count;
}

bool advice_print_patch(FILE *out, const struct advice_table *table,
			struct problem *problem)
{
	const struct report *first = table->rows->newest;
	struct changes changes;

	for (size_t i = 1; i < table->count; i++) {
		const struct report *other = table->rows[i].newest;

		if (strcmp(first->namespace, other->namespace) != 0 ||
		    strcmp(first->kind, other->kind) != 0 ||
		    strcmp(first->workload, other->workload) != 0)
			return problem_set(
				problem,
				"that could be %s or %s; name one workload, or use --kubectl",
				table->rows->name, table->rows[i].name);
	}
	changes = list_changes(stderr, table, false);
	if (!changes.count)
		return problem_set(problem, "there is nothing to patch");
	print_patch(out, changes.list, changes.list + changes.count);
	fputc('\n', out);
	free(changes.list);
	return true;
}
