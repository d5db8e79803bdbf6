// SPDX-License-Identifier: GPL-2.0
#include "export.h"

#include "view/view.h"

/* As text, since JavaScript's numbers have only 53 bits. */
static void put_index(json_object *to, const char *key, u64 index)
{
	char *text = must_format("0x%llx", index);

	put_text(to, key, text);
	free(text);
}

static void put_series(struct export *export, json_object *to, const char *key,
		       const struct series *series)
{
	size_t cells = (size_t)series->slices * series->width;
	json_object *object = put_object(to, key);

	put_count(object, "at", export->cells);
	put_count(object, "width", series->width);
	put_count(object, "scale", 1ULL << series->shift);
	for (size_t i = 0; i < cells; i++)
		put_number(&export->counts, series->cells[i]);
	export->cells += cells;
}

static void put_origin(json_object *to, const struct subject *subject)
{
	const struct replay *replay = subject->replay;

	put_text(to, "path",
		 subject->request->sizing ? "" : basename(subject->path));
	put_count(to, "trace", subject->trace);
	put_text(to, "cgroup", replay->cgroup_path);
	put_text(to, "command", subject->command);
	put_text(to, "kernel", subject->kernel);
	put_count(to, "recordedMs", subject->realtime_ns / 1000000);
	put_flag(to, "observed", replay->has_records);
	put_count(to, "pageBytes", replay->page_bytes);
	put_count(to, "references", subject->references);
	put_count(to, "footprint", subject->footprint);
	put_count(to, "floorBytes", subject->floor_bytes);
	put_count(to, "uncoveredBytes", subject->peak_usage.uncovered_bytes);
	put_count(to, "unseenBytes", subject->peak_usage.unseen_bytes);
	put_flag(to, "cutShort", subject->cut_short);
	put_count(to, "lostRecords", replay->lost);
	put_count(to, "lostFaults", subject->lost_faults);
	put_count(to, "changedPrograms", subject->images.changed);
}

static void put_timeline(json_object *to, const struct subject *subject)
{
	json_object *timeline = put_object(to, "timeline");
	json_object *phases = put_array(to, "phases");
	json_object *samples = put_array(to, "usage");

	put_flag(timeline, "timed", subject->timeline.timed);
	put_count(timeline, "length", subject->timeline.length);
	put_count(timeline, "width", subject->timeline.width);
	put_count(timeline, "slices", subject->timeline.slices);
	put_flag(to, "morePhases", subject->more_phases);
	for (u32 i = 0; i < subject->nr_phases; i++) {
		json_object *phase = put_object(phases, NULL);

		put_count(phase, "time", subject->phases[i].time);
		put_text(phase, "name", subject->phases[i].name);
	}
	for (u32 i = 0; i < subject->nr_usage; i++) {
		const struct trace_usage *usage = &subject->usage[i].usage;
		json_object *sample = put_object(samples, NULL);

		put_count(sample, "time", subject->usage[i].time);
		put_count(sample, "bytes", usage->current_bytes);
		put_count_unless(sample, "limit", usage->limit_bytes,
				 UINT64_MAX);
		put_count(sample, "refaults", usage->refaults);
	}
}

static void put_loss(json_object *to, const char *key, const struct loss *loss)
{
	json_object *object = put_object(to, key);

	put_count(object, "frames", loss->frames);
	put_count(object, "misses", loss->misses);
	put_real(object, "slowdown", loss->slowdown);
}

static void put_costs(json_object *to, const struct subject *subject)
{
	const struct report_request *request = subject->request;
	const struct miss_cost *cost = &subject->sizing.cost;
	bool given = request->sim.miss_ns > 0 ||
		     (request->sizing && request->sizing->cost.file_ns > 0);
	bool has_cpu = subject->last_usage.cpu_ns > subject->first_usage.cpu_ns;

	put_real(to, "anonNs", cost->anon_ns);
	put_real(to, "fileNs", cost->file_ns);
	put_text(to, "costSource",
		 cost->measured ? "measured" :
		 given		? "given" :
				  "assumed");
	put_real(to, "workNs", subject->work_ns);
	put_text(to, "workSource",
		 request->sim.run_ns > 0 ? "given" :
		 has_cpu		 ? "measured" :
					   "assumed");
	put_flag(to, "canSwap", sizing_can_swap(&subject->sizing));
}

static void put_advice(json_object *to, const struct subject *subject)
{
	static const char *const sources[] = { [LIMIT_GIVEN] = "given",
					       [LIMIT_RECORDED] = "recorded",
					       [LIMIT_SUPPOSED] = "supposed" };
	json_object *needs = put_array(to, "needs");
	json_object *losses = put_array(to, "losses");

	for (int i = 0; i < subject->sizing.count; i++) {
		const struct pathmm_answer *level = &subject->sizing.levels[i];
		json_object *need = put_object(needs, NULL);

		put_real(need, "slowdown", level->slowdown);
		put_count(need, "bytes", level->soft_bytes);
		put_flag(need, "atFloor", level->at_floor);
	}
	for (u32 i = 0; i < subject->nr_losses; i++)
		put_loss(losses, NULL, &subject->losses[i]);
	put_loss(to, "simulated", &subject->at_frames);
	put_text(to, "limitSource", sources[subject->limit_source]);
	put_costs(to, subject);
}

static void put_atlas(json_object *to, const struct atlas *atlas)
{
	json_object *regions = put_array(to, "regions");
	json_object *rows = put_array(to, "rows");

	for (u32 i = 0; i < atlas->nr_regions; i++) {
		const struct name *label =
			&atlas->labels.items[atlas->regions[i].label];
		json_object *region = put_object(regions, NULL);

		put_text(region, "name", label->text);
		put_count(region, "kind", label->kind);
		put_count(region, "pages",
			  (u64)atlas->regions[i].places << atlas->shift);
	}
	for (u32 i = 0; i < atlas->nr_rows; i++) {
		const struct atlas_row *row = &atlas->rows[i];
		const struct place *first = &atlas->places[row->first_place];
		const struct place *last = first + row->places - 1;
		json_object *object = put_object(rows, NULL);

		put_count(object, "region", row->region);
		put_flag(object, "file", place_in_file(first));
		put_count(object, "pages", (u64)row->places << atlas->shift);
		put_index(object, "first", first->run << atlas->shift);
		put_index(object, "last",
			  ((last->run + 1) << atlas->shift) - 1);
	}
}

static void put_policies(struct export *export, json_object *to,
			 const struct subject *subject)
{
	json_object *policies = put_array(to, "policies");
	json_object *sizes = put_array(to, "sweepFrames");
	json_object *trials = put_array(to, "trialRegions");

	for (u32 i = 0; i < subject->nr_outcomes; i++) {
		const struct outcome *outcome = &subject->outcomes[i];
		json_object *policy = put_object(policies, NULL);

		put_text(policy, "name", outcome->name);
		put_flag(policy, "clairvoyant", outcome->clairvoyant);
		put_series(export, policy, "faults", &outcome->faults);
		put_series(export, policy, "dead", &outcome->dead);
		put_series(export, policy, "sweep", &outcome->sweep);
		put_series(export, policy, "trials", &outcome->trials);
	}
	for (u32 i = 0; i < subject->nr_sweep_frames; i++)
		put_count(sizes, NULL, subject->sweep_frames[i]);
	for (u32 i = 0; i < subject->nr_trials; i++)
		put_count(trials, NULL, subject->trials[i].region);
}

static void put_functions(struct export *export, json_object *to,
			  const struct functions *functions)
{
	json_object *array = put_array(to, "functions");

	for (u32 i = 0; i < functions->count; i++) {
		const struct function *function = &functions->items[i];
		json_object *object = put_object(array, NULL);

		put_text(object, "name", function->name);
		put_text(object, "object", function->object);
		put_text(object, "source", function->source);
		put_series(export, object, "counts", &function->counts);
	}
}

void export_subject(struct export *export, const struct subject *subject)
{
	json_object *to = put_object(export->subjects, NULL);
	json_object *sizes = put_array(to, "sizes");

	put_origin(to, subject);
	put_timeline(to, subject);
	put_advice(to, subject);
	put_atlas(to, &subject->atlas);
	put_policies(export, to, subject);
	put_functions(export, to, &subject->functions);
	for (u32 i = 0; i < subject->nr_sizes; i++)
		put_count(sizes, NULL, subject->sizes[i]);
	put_series(export, to, "accesses", &subject->accesses);
	put_series(export, to, "firstTouches", &subject->first_touches);
	put_series(export, to, "anon", &subject->anon);
	put_series(export, to, "file", &subject->file);
	put_series(export, to, "disk", &subject->disk);
	put_series(export, to, "minor", &subject->minor);
	put_series(export, to, "reuses", &subject->reuses);
}

void export_init(struct export *export, const char *title)
{
	*export = (struct export){ .root = json_object_new_object() };
	put_text(export->root, "version", PATHMM_VERSION);
	put_text(export->root, "title", title);
	export->subjects = put_array(export->root, "subjects");
}

void export_destroy(struct export *export)
{
	json_object_put(export->root);
	free(export->counts.bytes);
}
