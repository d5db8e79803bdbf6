/* SPDX-License-Identifier: GPL-2.0 */
/* What the page's script reads. web/types.d.ts describes it. */
#ifndef PATHMM_REPORT_EXPORT_H
#define PATHMM_REPORT_EXPORT_H

#include "subject.h"
#include "trace/codec.h"

struct json_object;

/* @counts holds the cells of every series, as LEB128 numbers. */
struct export
{
	struct json_object *root, *subjects;
	struct byte_buffer counts;
	u64 cells;
};

void export_init(struct export *export, const char *title);
void export_subject(struct export *export, const struct subject *subject);
void export_destroy(struct export *export);

#endif
