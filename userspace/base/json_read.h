/* SPDX-License-Identifier: GPL-2.0 */
/* Reads JSON from outside. What is absent, or of another type, is NULL or "". */
#ifndef PATHMM_BASE_JSON_READ_H
#define PATHMM_BASE_JSON_READ_H

#include <json-c/json.h>

static inline json_object *get_member(json_object *object, const char *key)
{
	json_object *value = NULL;

	json_object_object_get_ex(object, key, &value);
	return value;
}

static inline json_object *get_element(json_object *array, size_t index)
{
	return json_object_is_type(array, json_type_array) ?
		       json_object_array_get_idx(array, index) :
		       NULL;
}

static inline const char *as_text(json_object *value)
{
	return json_object_is_type(value, json_type_string) ?
		       json_object_get_string(value) :
		       "";
}

static inline const char *get_text(json_object *object, const char *key)
{
	return as_text(get_member(object, key));
}

#endif
