// SPDX-License-Identifier: GPL-2.0
#include "json.h"

#include "base/text.h"
#include "pathmm.h"

static json_object *put(json_object *to, const char *key, json_object *value)
{
	if (key)
		json_object_object_add(to, key, value);
	else
		json_object_array_add(to, value);
	return value;
}

json_object *put_object(json_object *to, const char *key)
{
	return put(to, key, json_object_new_object());
}

json_object *put_array(json_object *to, const char *key)
{
	return put(to, key, json_object_new_array());
}

void put_null(json_object *to, const char *key)
{
	put(to, key, NULL);
}

void put_flag(json_object *to, const char *key, bool value)
{
	put(to, key, json_object_new_boolean(value));
}

void put_count(json_object *to, const char *key, uint64_t value)
{
	put(to, key, json_object_new_uint64(value));
}

void put_count_unless(json_object *to, const char *key, uint64_t value,
		      uint64_t none)
{
	put(to, key, value == none ? NULL : json_object_new_uint64(value));
}

/* Without the noise that json-c's 17 digits show. */
void put_real(json_object *to, const char *key, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.15g", value);
	put(to, key, json_object_new_double_s(value, text));
}

json_object *view_json_string(const char *text)
{
	char clean[PATHMM_PATH_MAX];

	return json_object_new_string(text_clean(text, true, clean));
}

void put_text(json_object *to, const char *key, const char *text)
{
	put(to, key, view_json_string(text ?: ""));
}

void view_print_json(FILE *out, json_object *object)
{
	fprintf(out, "%s\n",
		json_object_to_json_string_ext(object,
					       JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(object);
}
