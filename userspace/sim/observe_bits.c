// SPDX-License-Identifier: GPL-2.0
/*
 * Bits in the page table, which software reads and clears: an accessed bit, a
 * counter or a timestamp. Pages are reported from the least value to the
 * greatest, and equal ones in the order of their addresses.
 */
#include "observer.h"

struct reading {
	u64 value;
	u64 index;
	u32 object;
	u32 page;
};

struct bits_observer {
	struct observer observer;
	const struct page_table *table;
	/* For each page; 0 if it has not been used since the last reading. */
	u64 *values;
	size_t value_capacity;
	/* The pages whose value was set, in place of a walk over all of them. */
	struct reading *readings;
	size_t nr_readings, reading_capacity;
	u64 max_value;
	/* References in a tick or between scans, and since the last reading. */
	u64 period, elapsed;
	/* A value is a number of uses. */
	bool counts;
};

static struct bits_observer *bits_of(struct observer *observer)
{
	return (struct bits_observer *)observer;
}

static int compare_readings(const void *a, const void *b)
{
	const struct reading *x = a, *y = b;

	return order_of(x->value, y->value)	      ?:
		       order_of(x->object, y->object) ?:
		       order_of(x->index, y->index);
}

static void read_and_clear(struct observer *observer)
{
	struct bits_observer *self = bits_of(observer);

	for (size_t i = 0; i < self->nr_readings; i++) {
		struct reading *reading = &self->readings[i];

		reading->value = self->values[reading->page];
		reading->index = self->table->pages[reading->page].index;
		reading->object = self->table->pages[reading->page].object;
		self->values[reading->page] = 0;
	}
	if (self->nr_readings > 1)
		qsort(self->readings, self->nr_readings,
		      sizeof(*self->readings), compare_readings);
	for (size_t i = 0; i < self->nr_readings; i++) {
		u64 uses = self->readings[i].value;

		for (uses = self->counts ? uses : !!uses; uses; uses--)
			observer->report(observer->context,
					 self->readings[i].page);
	}
	self->nr_readings = 0;
	self->elapsed = 0;
}

static u64 *value_of(struct bits_observer *self, u32 page)
{
	RESERVE(self->values, self->value_capacity, page + 1UL);
	if (!self->values[page]) {
		RESERVE(self->readings, self->reading_capacity,
			self->nr_readings + 1);
		self->readings[self->nr_readings++].page = page;
	}
	return &self->values[page];
}

static void counter_use(struct observer *observer, u32 page, bool faulted)
{
	struct bits_observer *self = bits_of(observer);
	u64 *value;

	if (faulted)
		return;
	value = value_of(self, page);
	*value += *value < self->max_value;
}

static void timestamp_use(struct observer *observer, u32 page, bool faulted)
{
	struct bits_observer *self = bits_of(observer);

	if (!faulted)
		*value_of(self, page) =
			pmm_min(self->elapsed++ / self->period + 1,
				self->max_value);
}

static void scan_use(struct observer *observer, u32 page, bool faulted)
{
	struct bits_observer *self = bits_of(observer);

	counter_use(observer, page, faulted);
	if (++self->elapsed < self->period)
		return;
	observer->interrupts++;
	read_and_clear(observer);
}

static void bits_remove(struct observer *observer, u32 page)
{
	if (page < bits_of(observer)->value_capacity)
		bits_of(observer)->values[page] = 0;
}

static void bits_destroy(struct observer *observer)
{
	free(bits_of(observer)->values);
	free(bits_of(observer)->readings);
}

static struct bits_observer *create(const struct page_table *table, u32 bits)
{
	struct bits_observer *self = must_alloc(1, sizeof(*self));

	self->table = table;
	self->max_value = UINT64_MAX >> (64 - bits);
	self->observer.fault = read_and_clear;
	self->observer.remove = bits_remove;
	self->observer.destroy = bits_destroy;
	return self;
}

struct observer *scan_observer(struct spec *spec,
			       const struct page_table *table)
{
	struct bits_observer *self = create(table, 1);

	self->period = observer_scaled(table, spec_option(spec, "period", 10000,
							  1, INT64_MAX));
	self->observer.use = scan_use;
	self->observer.fault = NULL;
	return &self->observer;
}

struct observer *counter_observer(struct spec *spec,
				  const struct page_table *table)
{
	struct bits_observer *self =
		create(table, spec_option(spec, "bits", 1, 1, 64));

	self->counts = true;
	self->observer.use = counter_use;
	return &self->observer;
}

struct observer *timestamp_observer(struct spec *spec,
				    const struct page_table *table)
{
	struct bits_observer *self =
		create(table, spec_option(spec, "bits", 32, 1, 64));

	self->period = observer_scaled(table, spec_option(spec, "tick", 1, 1,
							  INT64_MAX));
	self->observer.use = timestamp_use;
	return &self->observer;
}
