// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "reply.h"

struct reader {
	const char *at, *end;
	json_tokener *tokener;
	take_result *take;
	void *context;
	struct reply *reply;
	bool has_status;
};

static bool skip(struct reader *reader, char sign)
{
	reader->at += strspn(reader->at, " \t\r\n");
	if (*reader->at != sign)
		return false;
	reader->at++;
	return true;
}

static bool read_value(struct reader *reader, json_object **value)
{
	json_tokener_reset(reader->tokener);
	*value = json_tokener_parse_ex(reader->tokener, reader->at,
				       (int)min_u64(reader->end - reader->at,
						    INT_MAX));
	reader->at += json_tokener_get_parse_end(reader->tokener);
	return json_tokener_get_error(reader->tokener) == json_tokener_success;
}

/* These two begin after their opening bracket. */
static bool read_results(struct reader *reader)
{
	json_object *result;

	if (skip(reader, ']'))
		return true;
	do {
		if (!read_value(reader, &result))
			return false;
		reader->take(result, reader->context);
		json_object_put(result);
	} while (skip(reader, ','));
	return skip(reader, ']');
}

static bool read_members(struct reader *reader,
			 bool (*read)(struct reader *reader, const char *key))
{
	json_object *key;
	bool ok;

	if (skip(reader, '}'))
		return true;
	do {
		ok = read_value(reader, &key) && skip(reader, ':') &&
		     read(reader, as_text(key));
		json_object_put(key);
	} while (ok && skip(reader, ','));
	return ok && skip(reader, '}');
}

static bool read_in_data(struct reader *reader, const char *key)
{
	json_object *value;
	bool ok;

	if (!strcmp(key, "result") && skip(reader, '['))
		return read_results(reader);
	ok = read_value(reader, &value);
	json_object_put(value);
	return ok;
}

static void take_notes(struct reply *reply, json_object *list, bool warnings)
{
	json_object *note;

	for (size_t i = 0; (note = get_element(list, i)); i++) {
		const char *text = as_text(note);
		struct problem *first =
			warnings && strncmp(text, "PromQL ", 7) != 0 ?
				&reply->warning :
				&reply->remark;

		reply->truncated |= warnings && strstr(text, "truncated");
		if (!*first->text)
			problem_set(first, "%s", text);
	}
}

static bool read_at_top(struct reader *reader, const char *key)
{
	struct reply *reply = reader->reply;
	json_object *value;

	if (!strcmp(key, "data") && skip(reader, '['))
		return read_results(reader);
	if (!strcmp(key, "data") && skip(reader, '{'))
		return read_members(reader, read_in_data);
	if (!read_value(reader, &value))
		return false;
	if (!strcmp(key, "status")) {
		reply->success = !strcmp(as_text(value), "success");
		reader->has_status = reply->success ||
				     !strcmp(as_text(value), "error");
	} else if (!strcmp(key, "errorType")) {
		problem_set(&reply->type, "%s", as_text(value));
	} else if (!strcmp(key, "error")) {
		problem_set(&reply->error, "%s", as_text(value));
	} else if (!strcmp(key, "warnings") || !strcmp(key, "infos")) {
		take_notes(reply, value, *key == 'w');
	}
	json_object_put(value);
	return true;
}

bool reply_parse(const char *text, take_result *take, void *context,
		 struct reply *reply)
{
	struct reader reader = { .at = text,
				 .end = text + strlen(text),
				 .tokener = json_tokener_new(),
				 .take = take,
				 .context = context,
				 .reply = reply };
	bool whole;

	*reply = (struct reply){ 0 };
	if (!reader.tokener)
		return false;
	whole = skip(&reader, '{') && read_members(&reader, read_at_top);
	json_tokener_free(reader.tokener);
	return whole && reader.has_status;
}

double reply_value(json_object *result)
{
	const char *text = as_text(get_element(get_member(result, "value"), 1));
	char *end;
	double value = strtod(text, &end);

	return *text && !*end ? value : NAN;
}

const char *reply_label(json_object *result, const char *name)
{
	json_object *labels = get_member(result, "metric");
	char renamed[64];

	snprintf(renamed, sizeof(renamed), "exported_%s", name);
	return as_text(get_member(labels, renamed) ?: get_member(labels, name));
}
