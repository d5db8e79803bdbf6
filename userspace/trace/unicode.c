// SPDX-License-Identifier: GPL-2.0
/* The input stage for UTF-16 and UTF-32, with or without a byte-order mark. */
#include <iconv.h>

#include "input.h"

#define BYTE_ORDER_MARK 0xfeff

struct transcoder {
	struct input input;
	iconv_t iconv;
	const char *encoding;
};

static const struct encoding {
	const char *name;
	u32 width;
	bool big_endian;
} encodings[] = {
	{ "UTF-32LE", 4, false },
	{ "UTF-32BE", 4, true },
	{ "UTF-16LE", 2, false },
	{ "UTF-16BE", 2, true },
};

/* Binary traces are full of zeroes, which text never holds. */
static bool looks_like(const struct encoding *encoding, const u8 *bytes,
		       size_t count)
{
	size_t units = pmm_min(count / encoding->width, 512), ascii = 0;

	for (size_t i = 0; i < units; i++, bytes += encoding->width) {
		u32 unit = 0;

		for (u32 j = 0; j < encoding->width; j++)
			unit = unit << 8 |
			       bytes[encoding->big_endian ?
					     j :
					     encoding->width - 1 - j];
		if (unit < '\t' || unit > 0x10ffff)
			return false;
		if (unit < 128)
			ascii++;
		else if (!i && unit == BYTE_ORDER_MARK)
			ascii = units;
	}
	return 2 * ascii > units;
}

static ssize_t transcode(struct input *input, u8 *to, size_t room)
{
	struct transcoder *self = (struct transcoder *)input;
	struct input *source = input->source;
	char *out = (char *)to;
	size_t left;

	if (!input_want(source, 4))
		return -1;
	left = input_available(source);
	if (!left)
		return 0;
	if (self->iconv)
		iconv(self->iconv, (char **)&source->next, &left, &out, &room);
	if (out != (char *)to)
		return out - (char *)to;
	problem_set(input->problem,
		    "%s: cannot decode it as %s; save it as UTF-8", input->name,
		    self->encoding);
	return -1;
}

static void release(struct input *input)
{
	struct transcoder *self = (struct transcoder *)input;

	if (self->iconv)
		iconv_close(self->iconv);
}

struct input *input_to_utf8(struct input *source)
{
	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++) {
		struct transcoder *self;

		if (!looks_like(&encodings[i], source->next,
				input_available(source)))
			continue;
		self = input_new_stage(sizeof(*self), source);
		self->input.produce = transcode;
		self->input.release = release;
		self->encoding = encodings[i].name;
		self->iconv = iconv_open("UTF-8", self->encoding);
		if ((long)self->iconv == -1)
			self->iconv = NULL;
		return &self->input;
	}
	return source;
}
