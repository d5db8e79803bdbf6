// SPDX-License-Identifier: GPL-2.0
#include "input.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

struct file_input {
	struct input input;
	int fd;
	/* Of a pipe: the copy or -1, its length, and why it was given up. */
	int copy;
	off_t copied;
	int copy_error;
	bool is_pipe;
	off_t origin, position, size;
};

bool input_want(struct input *input, size_t count)
{
	size_t held = input_available(input);

	if (held >= count || input->ended)
		return true;
	input->next = memmove(input->buffer, input->next, held);
	input->end = input->buffer + held;
	while (held < count && !input->ended) {
		ssize_t made =
			input->produce(input, input->end, INPUT_BYTES - held);

		if (made < 0)
			return false;
		input->ended = !made;
		input->end += made;
		held += made;
	}
	*input->end = 0;
	return true;
}

void input_close(struct input *input, const struct input *keep)
{
	while (input != keep) {
		struct input *source = input->source;

		input->release(input);
		free(input);
		input = source;
	}
}

void *input_new_stage(size_t size, struct input *source)
{
	struct input *input = must_alloc(1, size);

	input->next = input->buffer;
	input->end = input->buffer;
	input->source = source;
	if (source) {
		input->name = source->name;
		input->problem = source->problem;
	}
	return input;
}

void input_stop_copying(struct input *input)
{
	struct file_input *file = (struct file_input *)input;

	if (file->copy >= 0)
		close(file->copy);
	file->copy = -1;
}

static void copy_aside(struct file_input *file, const u8 *bytes, size_t count)
{
	if (write_all(file->copy, bytes, count)) {
		file->copied += (off_t)count;
		return;
	}
	file->copy_error = errno;
	input_stop_copying(&file->input);
}

static ssize_t file_produce(struct input *input, u8 *to, size_t room)
{
	struct file_input *file = (struct file_input *)input;
	bool again = file->position < file->copied;
	ssize_t got = TEMP_FAILURE_RETRY(
		again ? pread(file->copy, to, room, file->position) :
			read(file->fd, to, room));

	if (got < 0) {
		problem_set(input->problem, "cannot read %s: %m", input->name);
		return -1;
	}
	if (!again && file->copy >= 0)
		copy_aside(file, to, got);
	file->position += got;
	return got;
}

static void file_release(struct input *input)
{
	input_stop_copying(input);
	close(((struct file_input *)input)->fd);
}

struct input *input_open(const char *path, const char *name,
			 struct problem *problem)
{
	int fd = strcmp(path, "-") != 0 ?
			 open(path, O_RDONLY | O_CLOEXEC) :
			 fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
	struct file_input *file;
	struct stat status;

	if (fd < 0) {
		problem_set(problem, "cannot open %s: %m", name);
		return NULL;
	}
	file = input_new_stage(sizeof(*file), NULL);
	file->input.name = name;
	file->input.problem = problem;
	file->input.produce = file_produce;
	file->input.release = file_release;
	file->fd = fd;
	file->copy = -1;
	file->is_pipe = fstat(fd, &status) || !S_ISREG(status.st_mode);
	if (file->is_pipe) {
		file->copy = temporary_file();
		file->copy_error = file->copy < 0 ? errno : ESPIPE;
	} else {
		file->origin = lseek(fd, 0, SEEK_CUR);
		file->size = status.st_size - file->origin;
	}
	return &file->input;
}

bool input_rewind(struct input *input)
{
	struct file_input *file = (struct file_input *)input;

	if (file->is_pipe && file->copy < 0)
		return problem_set(
			input->problem,
			"%s must be read twice, but no copy could be kept: %s; set TMPDIR, or give a file",
			input->name, strerror(file->copy_error));
	if (!file->is_pipe && lseek(file->fd, file->origin, SEEK_SET) < 0)
		return problem_set(input->problem, "cannot rewind %s: %m",
				   input->name);
	if (input->ended)
		file->size = file->position;
	file->position = 0;
	input->next = input->end;
	input->ended = false;
	return true;
}

bool input_is_pipe(const struct input *input)
{
	return ((const struct file_input *)input)->is_pipe;
}

double input_progress(const struct input *input)
{
	const struct file_input *file = (const struct file_input *)input;

	if (file->size <= 0)
		return -1;
	return (double)pmm_min(file->position, file->size) / (double)file->size;
}
