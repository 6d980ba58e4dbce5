// SPDX-License-Identifier: GPL-2.0-only
#include "harness/uapi/trace.h"

#include <string.h>

struct array {
	const char *name;
	const struct uapi_struct *type;
	const void *items;
	size_t count;
};

/* The array that an ioctl's argument points to, if there is one. */
static struct array array_of(unsigned int cmd, const void *arg)
{
	const struct uapi_struct *type = uapi_ioctl(cmd)->argument.type;
	const struct v4l2_subdev_routing *routing = arg;
	const struct v4l2_ext_controls *controls = arg;
	const struct v4l2_buffer *buffer = arg;

	if (type == &uapi_v4l2_ext_controls)
		return (struct array){ "controls", &uapi_v4l2_ext_control, controls->controls,
				       controls->count };
	if (type == &uapi_v4l2_buffer && V4L2_TYPE_IS_MULTIPLANAR(buffer->type))
		return (struct array){ "planes", &uapi_v4l2_plane, buffer->m.planes,
				       buffer->length };
	if (type == &uapi_v4l2_subdev_routing)
		return (struct array){ "routes", &uapi_v4l2_subdev_route,
				       /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
				       (const void *)(uintptr_t)routing->routes,
				       routing->len_routes };
	return (struct array){ 0 };
}

static void keep(struct trace_argument *kept, unsigned int cmd, const void *arg, size_t most)
{
	struct array array = array_of(cmd, arg);

	memcpy(kept->data, arg, _IOC_SIZE(cmd));
	kept->array_count = 0;
	if (array.items) {
		kept->array_count =
			MIN(MIN(array.count, most), sizeof(kept->array) / array.type->size);
		memcpy(kept->array, array.items, kept->array_count * array.type->size);
	}
}

static struct trace_call *add_call(struct trace *trace, const char *handle, unsigned int cmd)
{
	struct trace_call *call = &trace->calls[trace->count++ % TRACE_DEPTH];
	size_t length = strnlen(handle, sizeof(call->handle) - 1);

	memcpy(call->handle, handle, length);
	call->handle[length] = '\0';
	call->cmd = cmd;
	call->returned = false;
	call->err = 0;
	return call;
}

void trace_begin(struct trace *trace, const char *handle, unsigned int cmd, const void *arg,
		 bool follow)
{
	struct trace_call *call = add_call(trace, handle, cmd);

	call->readable = arg && uapi_ioctl(cmd) && _IOC_SIZE(cmd) <= sizeof(call->before.data);
	if (call->readable)
		keep(&call->before, cmd, arg, follow ? SIZE_MAX : 0);
}

void trace_end(struct trace *trace, int err, const void *arg)
{
	struct trace_call *call = &trace->calls[(trace->count - 1) % TRACE_DEPTH];

	if (call->readable)
		keep(&call->after, call->cmd, arg, call->before.array_count);
	call->err = err;
	call->returned = true;
}

void trace_text(struct trace *trace, const char *handle, const char *text)
{
	struct trace_call *call = add_call(trace, handle, 0);

	strncpy((char *)call->before.data, text, sizeof(call->before.data) - 1);
	((char *)call->before.data)[sizeof(call->before.data) - 1] = '\0';
	call->returned = true;
}

unsigned int trace_length(const struct trace *trace)
{
	return MIN(trace->count, TRACE_DEPTH);
}

const struct trace_call *trace_at(const struct trace *trace, unsigned int index)
{
	return &trace->calls[(trace->count - trace_length(trace) + index) % TRACE_DEPTH];
}

static void add_argument(struct text *line, unsigned int cmd, const struct trace_argument *arg,
			 const void *other)
{
	const struct uapi_field *field = &uapi_ioctl(cmd)->argument;
	struct array array = array_of(cmd, arg->data);

	text_add(line, field->type ? " %s" : " {%s}", uapi_show_field(field, arg->data, other));
	for (size_t i = 0; array.type && i < arg->array_count; i++)
		text_add(line, " %s[%zu]=%s", array.name, i,
			 uapi_show(array.type, (const char *)arg->array + i * array.type->size));
}

/* A set shows the zeros that the driver replaced. In a get they are only its outputs. */
static void add_ioctl(struct text *line, const struct trace_call *call)
{
	const struct uapi_ioctl *info = uapi_ioctl(call->cmd);
	bool adjusted = call->readable && call->returned && info->changes && !info->outputs->size;
	bool shown = call->readable && _IOC_SIZE(call->cmd);

	text_add(line, "%s", ioctl_name(call->cmd));
	if (shown && (_IOC_DIR(call->cmd) & _IOC_WRITE))
		add_argument(line, call->cmd, &call->before, adjusted ? call->after.data : NULL);
	if (!call->returned) {
		text_add(line, " did not return");
		return;
	}
	text_add(line, " = %s", call->err ? errno_name(call->err) : "0");
	if (shown && (_IOC_DIR(call->cmd) & _IOC_READ) &&
	    (!call->err || memcmp(call->before.data, call->after.data, _IOC_SIZE(call->cmd)) != 0))
		add_argument(line, call->cmd, &call->after, adjusted ? call->before.data : NULL);
}

const char *trace_line(const struct trace_call *call)
{
	struct text line = { 0 };

	if (call->handle[0])
		text_add(&line, "[%s] ", CLEAN(call->handle));
	if (call->cmd)
		add_ioctl(&line, call);
	else
		text_add_clean(&line, call->before.data, sizeof(call->before.data));
	return tmp_take(&line);
}
