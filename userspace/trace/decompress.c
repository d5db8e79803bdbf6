// SPDX-License-Identifier: GPL-2.0
/* The input stage for gzip, xz and zstd. Files joined by cat work too. */
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include "input.h"

/* No decoder may take more memory than 2^this. */
#define MEMORY_LIMIT_LOG 30

struct decompressor {
	struct input input;
	const char *kind;
	/* Moves the source's ->next, and returns the bytes made or -1. */
	ssize_t (*step)(struct decompressor *self, u8 *to, size_t room);
	/* The data may end here. */
	bool complete;
	z_stream gzip;
	lzma_stream xz;
	ZSTD_DStream *zstd;
};

static ssize_t gzip_step(struct decompressor *self, u8 *to, size_t room)
{
	struct input *source = self->input.source;
	z_stream *stream = &self->gzip;
	int status;

	if (self->complete)
		inflateReset(stream);
	stream->next_in = source->next;
	stream->avail_in = input_available(source);
	stream->next_out = to;
	stream->avail_out = room;
	status = inflate(stream, Z_NO_FLUSH);
	source->next = stream->next_in;
	self->complete = status == Z_STREAM_END;
	if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
		return -1;
	return stream->next_out - to;
}

static ssize_t xz_step(struct decompressor *self, u8 *to, size_t room)
{
	struct input *source = self->input.source;
	lzma_stream *stream = &self->xz;
	lzma_ret status;

	stream->next_in = source->next;
	stream->avail_in = input_available(source);
	stream->next_out = to;
	stream->avail_out = room;
	status = lzma_code(stream, source->ended ? LZMA_FINISH : LZMA_RUN);
	source->next = source->end - stream->avail_in;
	self->complete = status == LZMA_STREAM_END;
	if (status != LZMA_OK && status != LZMA_STREAM_END &&
	    status != LZMA_BUF_ERROR)
		return -1;
	return stream->next_out - to;
}

static ssize_t zstd_step(struct decompressor *self, u8 *to, size_t room)
{
	struct input *source = self->input.source;
	ZSTD_inBuffer in = { source->next, input_available(source), 0 };
	ZSTD_outBuffer out = { to, room, 0 };
	size_t status = ZSTD_decompressStream(self->zstd, &out, &in);

	source->next += in.pos;
	self->complete = !status;
	return ZSTD_isError(status) ? -1 : (ssize_t)out.pos;
}

static ssize_t decompress(struct input *input, u8 *to, size_t room)
{
	struct decompressor *self = (struct decompressor *)input;
	ssize_t made = 0;

	while (!made) {
		bool starved;

		if (!input_want(input->source, 1))
			return -1;
		starved = !input_available(input->source);
		if (starved && self->complete)
			return 0;
		made = self->step(self, to, room);
		if (made < 0 || (!made && starved && !self->complete)) {
			problem_set(
				input->problem, "%s: the %s data %s",
				input->name, self->kind,
				made ? "is damaged, or needs over 1 GiB to unpack" :
				       "ends too early; copy the file again");
			return -1;
		}
	}
	return made;
}

static void release(struct input *input)
{
	struct decompressor *self = (struct decompressor *)input;

	inflateEnd(&self->gzip);
	lzma_end(&self->xz);
	ZSTD_freeDStream(self->zstd);
}

static ssize_t failed_step(struct decompressor *self, u8 *to, size_t room)
{
	return -1;
}

static bool has_magic(const struct input *source, const char *magic,
		      size_t length)
{
	return input_available(source) >= length &&
	       !memcmp(source->next, magic, length);
}

struct input *input_decompress(struct input *source)
{
	bool gzip = has_magic(source, "\x1f\x8b\x08", 3);
	bool xz = has_magic(source, "\xfd\x37zXZ", 6);
	/* The second is the skippable frame with which pzstd begins. */
	bool zstd = has_magic(source, "\x28\xb5\x2f\xfd", 4) ||
		    has_magic(source, "\x50\x2a\x4d\x18\x04\0\0", 8);
	struct decompressor *self;

	if (!gzip && !xz && !zstd)
		return source;
	self = input_new_stage(sizeof(*self), source);
	self->input.produce = decompress;
	self->input.release = release;
	self->kind = gzip ? "gzip" : xz ? "xz" : "zstd";
	self->step = failed_step;
	if (gzip && inflateInit2(&self->gzip, 16 + MAX_WBITS) == Z_OK)
		self->step = gzip_step;
	if (xz && lzma_stream_decoder(&self->xz, 1ULL << MEMORY_LIMIT_LOG,
				      LZMA_CONCATENATED) == LZMA_OK)
		self->step = xz_step;
	self->zstd = zstd ? ZSTD_createDStream() : NULL;
	if (self->zstd) {
		ZSTD_DCtx_setParameter(self->zstd, ZSTD_d_windowLogMax,
				       MEMORY_LIMIT_LOG);
		self->step = zstd_step;
	}
	return &self->input;
}
