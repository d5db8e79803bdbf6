/* SPDX-License-Identifier: GPL-2.0 */
/* Events as bytes. Documentation/trace-format.rst defines the format. */
#ifndef PATHMM_TRACE_CODEC_H
#define PATHMM_TRACE_CODEC_H

#include "event.h"

#define RECORDING_MAGIC "\x89PATHMM\n"
#define RECORDING_VERSION 1
#define MAX_BLOCK_BYTES (4U << 20)
#define MAX_STRING_BYTES 8192

/* The numbers of both headers are little-endian. */
struct recording_header {
	char magic[8];
	u32 version;
	u32 reserved;
};

/* A zstd frame of @packed_bytes follows. */
struct block_header {
	u32 packed_bytes;
	u32 bytes;
};

struct byte_buffer {
	u8 *bytes;
	size_t count;
	size_t capacity;
};

/* Appends @value as LEB128. */
void put_number(struct byte_buffer *buffer, u64 value);

/* Appends @event, which holds at most TRACE_BATCH references or records. */
void encode_event(struct byte_buffer *buffer, const struct trace_event *event);

struct cursor {
	const u8 *next;
	const u8 *end;
	bool broken;
};

/* Where a decoded event's references and records go. */
struct decode_space {
	struct pathmm_trace_record records[TRACE_BATCH];
	u64 numbers[TRACE_BATCH];
	u8 writes[TRACE_BATCH];
};

/* Takes one event. False if its type is unknown, or if @block is ->broken. */
bool decode_event(struct cursor *block, struct decode_space *space,
		  struct trace_event *event);

#endif
