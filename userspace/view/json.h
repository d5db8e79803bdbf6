/* SPDX-License-Identifier: GPL-2.0 */
/* Builds JSON. Each put_*() appends to an array if @key is NULL. */
#ifndef PATHMM_VIEW_JSON_H
#define PATHMM_VIEW_JSON_H

#include <json-c/json.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* These two return what they have added. */
json_object *put_object(json_object *to, const char *key);
json_object *put_array(json_object *to, const char *key);

void put_null(json_object *to, const char *key);
void put_flag(json_object *to, const char *key, bool value);
void put_count(json_object *to, const char *key, uint64_t value);
/* null if @value is @none. */
void put_count_unless(json_object *to, const char *key, uint64_t value,
		      uint64_t none);
void put_real(json_object *to, const char *key, double value);
/* @text may hold any bytes. NULL stands for "". */
void put_text(json_object *to, const char *key, const char *text);

json_object *view_json_string(const char *text);
/* Prints @object on one line, and frees it. */
void view_print_json(FILE *out, json_object *object);

#endif
