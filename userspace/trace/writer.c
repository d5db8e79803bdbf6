// SPDX-License-Identifier: GPL-2.0
#include "writer.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>
#include <zstd.h>

#include "codec.h"

/* A block is written once it is this long; a cut loses at most one. */
#define BLOCK_BYTES (256U << 10)

struct trace_writer {
	char *name;
	struct problem *problem;
	int fd;
	bool failed;
	ZSTD_CCtx *zstd;
	struct byte_buffer block, packed;
};

static bool fail(struct trace_writer *writer)
{
	writer->failed = true;
	return problem_set(
		writer->problem,
		"cannot write %s: %m; what was written before can be read",
		writer->name);
}

struct trace_writer *trace_writer_open(const char *path,
				       struct problem *problem)
{
	struct recording_header header = { .version =
						   htole32(RECORDING_VERSION) };
	bool is_stdout = !strcmp(path, "-");
	int fd = is_stdout ?
			 fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0) :
			 open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC,
			      0600);
	struct trace_writer *writer;

	if (fd < 0) {
		problem_set(problem, "cannot create %s: %m", path);
		return NULL;
	}
	writer = must_alloc(1, sizeof(*writer));
	writer->name = must_strdup(is_stdout ? "standard output" : path);
	writer->problem = problem;
	writer->fd = fd;
	writer->zstd = ZSTD_createCCtx();
	memcpy(header.magic, RECORDING_MAGIC, sizeof(header.magic));
	if (writer->zstd && write_all(fd, &header, sizeof(header))) {
		ZSTD_CCtx_setParameter(writer->zstd, ZSTD_c_checksumFlag, 1);
		return writer;
	}
	fail(writer);
	trace_writer_close(writer);
	return NULL;
}

bool trace_flush(struct trace_writer *writer)
{
	struct byte_buffer *block = &writer->block, *packed = &writer->packed;
	size_t room = ZSTD_compressBound(block->count), bytes;
	struct block_header header;

	if (writer->failed || !block->count)
		return !writer->failed;
	RESERVE(packed->bytes, packed->capacity, sizeof(header) + room);
	bytes = ZSTD_compress2(writer->zstd, packed->bytes + sizeof(header),
			       room, block->bytes, block->count);
	if (ZSTD_isError(bytes)) {
		errno = ENOMEM;
		return fail(writer);
	}
	header = (struct block_header){ htole32(bytes), htole32(block->count) };
	memcpy(packed->bytes, &header, sizeof(header));
	block->count = 0;
	return write_all(writer->fd, packed->bytes, sizeof(header) + bytes) ||
	       fail(writer);
}

bool trace_write(struct trace_writer *writer, const struct trace_event *event)
{
	size_t total = event->type == TRACE_RECORDS ? event->records.count :
		       event->type == TRACE_PAGES   ? event->pages.count :
						      1;

	for (size_t done = 0; done < total && !writer->failed;
	     done += TRACE_BATCH) {
		size_t count = pmm_min(total - done, TRACE_BATCH);
		struct trace_event part = *event;

		if (part.type == TRACE_RECORDS) {
			part.records.items += done;
			part.records.count = count;
		} else if (part.type == TRACE_PAGES) {
			part.pages.numbers += done;
			if (part.pages.writes)
				part.pages.writes += done;
			part.pages.count = count;
		}
		encode_event(&writer->block, &part);
		if (writer->block.count >= BLOCK_BYTES)
			trace_flush(writer);
	}
	return !writer->failed;
}

bool trace_writer_close(struct trace_writer *writer)
{
	const struct trace_event end = { .type = TRACE_END };
	bool ok = trace_write(writer, &end) && trace_flush(writer);

	if (close(writer->fd) && ok)
		ok = fail(writer);
	ZSTD_freeCCtx(writer->zstd);
	free(writer->block.bytes);
	free(writer->packed.bytes);
	free(writer->name);
	free(writer);
	return ok;
}
