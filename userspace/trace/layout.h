/* SPDX-License-Identifier: GPL-2.0 */
/* Works out from its first lines how a text trace is laid out. */
#ifndef PATHMM_TRACE_LAYOUT_H
#define PATHMM_TRACE_LAYOUT_H

#include "fields.h"

#define NO_COLUMN MAX_FIELDS

/**
 * struct layout - what most lines look like
 * @delimiter: as for split_fields()
 * @width: fields on a line
 * @numbers: a bit for each of them that holds a number
 * @column: the one with the page or address
 * @size_column: the one with the access's size, or NO_COLUMN
 * @write_column: the one with R or W, or NO_COLUMN
 * @notation: that of @column
 * @header: the line that names the columns, or ""
 */
struct layout {
	char delimiter;
	u32 width;
	u64 numbers;
	u32 column;
	u32 size_column;
	u32 write_column;
	enum notation notation;
	char header[1024];
};

bool layout_detect(struct trace_reader *reader, struct layout *layout);

#endif
