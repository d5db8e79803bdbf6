// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/json_read.h"
#include "owner.h"

struct maker {
	const char *kind, *api, *resource;
	bool transient; /* its own controller, if it has one, is the workload */
};

static const struct maker pods = { "Pod", "api/v1", "pods", false };
/* The controllers that make pods from a template. */
static const struct maker makers[] = {
	{ "ReplicaSet", "apis/apps/v1", "replicasets", true },
	{ "StatefulSet", "apis/apps/v1", "statefulsets", false },
	{ "DaemonSet", "apis/apps/v1", "daemonsets", false },
	{ "Job", "apis/batch/v1", "jobs", true },
};

struct inquiry {
	struct http *http;
	const struct kube_container *container;
	struct problem *problem;
	enum owner_result failure;
};

uint64_t kube_quantity(const char *text)
{
	static const char decimal[] = "kMGTPE", binary[] = "KMGTPE";
	char *unit;
	double value = strtod(text, &unit);

	if (!strcmp(unit, "m"))
		value /= 1000;
	else if (*unit && !unit[1] && strchr(decimal, *unit))
		value *= pow(1000, (int)(strchr(decimal, *unit) - decimal) + 1);
	else if (*unit && !strcmp(unit + 1, "i") && strchr(binary, *unit))
		value *= pow(1024, (int)(strchr(binary, *unit) - binary) + 1);
	else if (*unit)
		return 0;
	return value > 0 && value < 0x1p63 ? (uint64_t)ceil(value) : 0;
}

static const char *cure_for(long status)
{
	if (status == 401)
		return "; its token was refused";
	if (status == 403)
		return "; let pathmmd's service account get pods, replicasets, statefulsets, daemonsets and jobs";
	return status == 200 ? ", but with another object of that name" : "";
}

/* A name may have been given to another object since, so @uid must agree. */
static json_object *fetch(struct inquiry *inquiry, const struct maker *type,
			  const char *name, const char *uid)
{
	char *space = http_escape(inquiry->container->namespace);
	char *word = http_escape(name);
	/* Version 0 is answered from the server's cache. */
	char *path = must_format("/%s/namespaces/%s/%s/%s?resourceVersion=0",
				 type->api, space, type->resource, word);
	json_object *object = NULL, *about;
	struct http_reply reply;

	if (!http_request(inquiry->http, path, NULL, &reply, inquiry->problem))
		inquiry->failure = reply.length ? OWNER_NOT_FOUND :
						  OWNER_NO_SERVER;
	else if (reply.status == 200)
		object = json_tokener_parse(reply.body);
	about = get_member(object, "metadata");
	/* The kubelet knows a static pod by the uid that its mirror notes. */
	if (reply.status && strcmp(uid, get_text(about, "uid")) != 0 &&
	    strcmp(uid, get_text(get_member(about, "annotations"),
				 "kubernetes.io/config.mirror")) != 0) {
		problem_set(inquiry->problem,
			    "the API server answers %ld for %s/%s%s",
			    reply.status, type->resource, name,
			    cure_for(reply.status));
		json_object_put(object);
		object = NULL;
	}
	free(reply.body);
	free(path);
	free(word);
	free(space);
	return object;
}

static json_object *controller_of(json_object *object)
{
	json_object *owners =
		get_member(get_member(object, "metadata"), "ownerReferences");
	json_object *owner;

	for (size_t i = 0; (owner = get_element(owners, i)); i++)
		if (json_object_get_boolean(get_member(owner, "controller")))
			break;
	return owner;
}

/* Other groups have a StatefulSet too. */
static void take_owner(struct kube_facts *facts, json_object *owner)
{
	const char *version = get_text(owner, "apiVersion");
	int group = strchr(version, '/') ? (int)strcspn(version, "/") : 0;

	if (!strncmp(version, "apps/", 5) || !strncmp(version, "batch/", 6))
		group = 0;
	snprintf(facts->kind, sizeof(facts->kind), "%s%s%.*s",
		 get_text(owner, "kind"), group ? "." : "", group, version);
	snprintf(facts->workload, sizeof(facts->workload), "%s",
		 get_text(owner, "name"));
}

static json_object *named(json_object *parent, const char *list,
			  const char *name)
{
	json_object *entries = get_member(parent, list), *entry;

	for (size_t i = 0; (entry = get_element(entries, i)); i++)
		if (!strcmp(get_text(entry, "name"), name))
			break;
	return entry;
}

static uint64_t killed_at(json_object *status, const char *name)
{
	json_object *own = named(status, "containerStatuses", name) ?:
				   named(status, "initContainerStatuses", name);
	json_object *end =
		get_member(get_member(own, "lastState"), "terminated");
	struct tm utc = { 0 };

	if (strcmp(get_text(end, "reason"), "OOMKilled") != 0 ||
	    !strptime(get_text(end, "finishedAt"), "%FT%T", &utc))
		return 0;
	return timegm(&utc);
}

static void take_pod(struct kube_facts *facts, json_object *pod,
		     const char *name)
{
	static const char *const classes[] = { "Guaranteed", "Burstable",
					       "BestEffort" };
	json_object *spec = get_member(pod, "spec");
	json_object *status = get_member(pod, "status");
	json_object *own = named(spec, "containers", name);

	facts->role = "container";
	if (!own) {
		own = named(spec, "initContainers", name);
		facts->role = own ? "init" : "ephemeral";
		if (!strcmp(get_text(own, "restartPolicy"), "Always"))
			facts->role = "sidecar";
	}
	facts->request_bytes = kube_quantity(
		get_text(get_member(get_member(own, "resources"), "requests"),
			 "memory"));
	facts->killed_s = killed_at(status, name);
	for (size_t i = 0; i < ARRAY_SIZE(classes); i++)
		if (!strcmp(get_text(status, "qosClass"), classes[i]))
			facts->qos = classes[i];
}

/* From the pod's controller up to the workload. */
static bool climb(struct inquiry *inquiry, struct kube_facts *facts,
		  json_object *owner)
{
	const struct maker *maker = makers;
	json_object *object, *spec;

	take_owner(facts, owner);
	while (strcmp(maker->kind, facts->kind) != 0)
		if (++maker == makers + ARRAY_SIZE(makers))
			return true;
	object = fetch(inquiry, maker, facts->workload, get_text(owner, "uid"));
	if (!object)
		return false;
	spec = get_member(get_member(get_member(object, "spec"), "template"),
			  "spec");
	facts->templated = named(spec,
				 strcmp(facts->role, "container") ?
					 "initContainers" :
					 "containers",
				 inquiry->container->name);
	if (maker->transient && controller_of(object))
		take_owner(facts, controller_of(object));
	json_object_put(object);
	return true;
}

enum owner_result owner_find(struct http *http,
			     const struct kube_container *container,
			     struct kube_facts *facts, struct problem *problem)
{
	struct inquiry inquiry = { http, container, problem, OWNER_NOT_FOUND };
	struct kube_facts found = { .kind = "Pod", .qos = "" };
	json_object *pod, *owner;
	bool known = true;

	pod = fetch(&inquiry, &pods, container->pod, container->pod_uid);
	if (!pod)
		return inquiry.failure;
	snprintf(found.workload, sizeof(found.workload), "%s", container->pod);
	take_pod(&found, pod, container->name);
	owner = controller_of(pod);
	if (!strcmp(get_text(owner, "kind"), "Node"))
		snprintf(found.kind, sizeof(found.kind), "StaticPod");
	else if (owner)
		known = climb(&inquiry, &found, owner);
	json_object_put(pod);
	if (!known)
		return inquiry.failure;
	*facts = found;
	return OWNER_FOUND;
}
