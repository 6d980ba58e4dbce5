// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/certify/words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "harness/runner/status.h"
#include "harness/runner/textfile.h"
#include "harness/uapi/uapi.h"

#define DIGITS "0123456789"
#define MAX_DIGITS 10
#define MAX_DECIMALS 4
#define SEPARATORS " ,"
#define FILTER_SYNTAX "A mode is written as in 'MJPG 1280x720 30 fps' or 'input 0 YUYV 15..60 fps'."

bool word_is(const char *word, const char *name)
{
	for (; *word && *name; word++, name++)
		if (tolower(*word) != tolower(*name) &&
		    !(strchr("_-", *word) && strchr("_-", *name)))
			return false;
	return *word == *name;
}

/* Plain decimals only: strtod() alone would also take "inf", "1e9" and the "0x0" of a size. */
static bool scan_number(char **at, double *value)
{
	size_t digits = strspn(*at, DIGITS);
	size_t decimals = (*at)[digits] == '.' ? strspn(*at + digits + 1, DIGITS) : 0;
	size_t length = digits + (decimals ? 1 + decimals : 0);

	if (!digits || digits + decimals > MAX_DIGITS || decimals > MAX_DECIMALS)
		return false;
	*value = strtod(tmpf("%.*s", (int)length, *at), NULL);
	*at += length;
	return true;
}

/* Moves past @text and the spaces before it. Letters must not follow a word. */
static bool scan(char **at, const char *text)
{
	char *start = *at + strspn(*at, " ");
	size_t length = strlen(text);

	if (strncasecmp(start, text, length) != 0 || (isalpha(*text) && isalpha(start[length])))
		return false;
	*at = start + length;
	return true;
}

static bool ends_word(const char *at)
{
	return !*at || strchr(SEPARATORS, *at);
}

static const char *next_word(const char *at)
{
	return excerpt(tmpf("%.*s", (int)strcspn(at, " "), at));
}

static const char *unit_advice(unsigned int units)
{
	if (units & BIT(UNIT_MS))
		return "a time, as in '500 ms', '2.5 s', '10 min' or '8 h'";
	if (units & BIT(UNIT_FPS))
		return "a share or a rate, as in '5%' or '0.5 fps'";
	if (units & BIT(UNIT_FRAMES))
		return "a share or a count, as in '0.5%' or '3 frames'";
	return "a share, as in '1.5%'";
}

static struct limit scan_unit(char **at, double number)
{
	static const struct {
		const char *name;
		enum unit unit;
		double scale;
	} names[] = {
		{ "%", UNIT_PERCENT, 1 },     { "fps", UNIT_FPS, 1 },
		{ "frames", UNIT_FRAMES, 1 }, { "frame", UNIT_FRAMES, 1 },
		{ "ms", UNIT_MS, 1 },	      { "s", UNIT_MS, 1e3 },
		{ "sec", UNIT_MS, 1e3 },      { "seconds", UNIT_MS, 1e3 },
		{ "second", UNIT_MS, 1e3 },   { "min", UNIT_MS, 6e4 },
		{ "m", UNIT_MS, 6e4 },	      { "minutes", UNIT_MS, 6e4 },
		{ "minute", UNIT_MS, 6e4 },   { "h", UNIT_MS, 36e5 },
		{ "hours", UNIT_MS, 36e5 },   { "hour", UNIT_MS, 36e5 },
	};

	FOR_EACH(name, names)
		if (scan(at, name->name))
			return (struct limit){ name->unit, number * name->scale };
	/* Nothing is nothing in any unit. */
	return (struct limit){ number > 0 ? UNIT_FRAMES : UNIT_NONE, number };
}

bool take_quantity(char **rest, unsigned int units, struct limit *quantity, struct text *why)
{
	char *start = *rest + strspn(*rest, " "), *at = start;
	double number = 0;

	if (units & BIT(UNIT_NONE) && scan(rest, "none")) {
		*quantity = (struct limit){ UNIT_NONE, 0 };
		return true;
	}
	if (!*start)
		return refuse(why, "the value is missing. Give %s.", unit_advice(units));
	if (scan_number(&at, &number) && *at != ',') {
		*quantity = scan_unit(&at, number);
		if (!quantity->unit)
			quantity->unit = 31 - __builtin_clz(units);
		if (quantity->unit == UNIT_MS && quantity->value > MAX_TIME_MS)
			return refuse(why, "'%s' is over the limit of 7 days.", excerpt(start));
		if (quantity->unit == UNIT_MS)
			quantity->value = (unsigned int)(quantity->value + 0.5);
		if (quantity->unit == UNIT_FRAMES && units & BIT(UNIT_FRAMES) &&
		    quantity->value != (double)(uint64_t)quantity->value)
			return refuse(why,
				      "'%s' is no whole number of frames. Write a share with %%.",
				      excerpt(start));
		*rest = at;
		if (units & BIT(quantity->unit) && (!*at || *at == ' '))
			return true;
	}
	return refuse(why, "'%s' is not %s.", excerpt(start), unit_advice(units));
}

bool take_time(char **rest, unsigned int *time_ms, struct text *why)
{
	struct limit time = { 0 };

	if (!take_quantity(rest, BIT(UNIT_MS), &time, why))
		return false;
	*time_ms = (unsigned int)time.value;
	return true;
}

bool take_integer(char **rest, long long least, long long most, long long *value, struct text *why)
{
	const char *word = take_word(rest);
	char *end;

	*value = strtoll(word, &end, strncasecmp(word, "0x", 2) ? 10 : 16);
	if (!*word)
		return refuse(why, "the number is missing. Give one from %lld to %lld.", least,
			      most);
	return (!*end && *value >= least && *value <= most) ||
	       refuse(why, "'%s' is not a whole number from %lld to %lld.", excerpt(word), least,
		      most);
}

static bool find_symbol(const struct uapi_symbols *symbols, const char *word, const char *prefix,
			__u32 *value)
{
	if (!strncasecmp(word, prefix, strlen(prefix)))
		word += strlen(prefix);
	for (size_t i = 0; i < symbols->count; i++) {
		if (word_is(word, symbols->items[i].name)) {
			*value = symbols->items[i].value;
			return true;
		}
	}
	return false;
}

/* For what is newer than the headers. */
static bool parse_hex(const char *word, __u32 *value)
{
	size_t digits = strncasecmp(word, "0x", 2) ? 0 : strspn(word + 2, DIGITS "abcdefABCDEF");

	*value = digits && digits <= 8 && !word[2 + digits] ? strtoul(word, NULL, 16) : 0;
	return *value;
}

bool take_control(char **rest, __u32 *id, struct text *why)
{
	const char *word = take_word(rest);

	if (!*word)
		return refuse(why, "the control is missing. Name one, such as 'brightness'.");
	return find_symbol(&uapi_symbols_control, word, "V4L2_CID_", id) ||
	       (parse_hex(word, id) && *id == (*id & V4L2_CTRL_ID_MASK)) ||
	       refuse(why,
		      "there is no control '%s'. Give the name of its V4L2_CID_ constant, such as 'exposure_auto', or its id, such as 0x009a0901.",
		      excerpt(word));
}

/* The name of its constant, or its code, which may be in another case if it is a known one. */
static bool parse_format(const char *word, __u32 *fourcc)
{
	const struct uapi_symbols *known = &uapi_symbols_pixel_fourcc;
	size_t length = strlen(word);

	if (find_symbol(known, word, "V4L2_PIX_FMT_", fourcc))
		return true;
	if (length == 6 && word[0] == '\'' && word[5] == '\'') {
		const unsigned char *code = (const unsigned char *)word + 1;

		*fourcc = v4l2_fourcc(code[0], code[1], code[2], code[3]);
		return !(*fourcc & 0x80808080);
	}
	for (int any_case = 0; any_case <= 1; any_case++) {
		for (size_t i = 0; i < known->count; i++) {
			const char *code = fourcc_code(known->items[i].value);

			*fourcc = known->items[i].value;
			if (!(any_case ? strcasecmp : strcmp)(word, code))
				return true;
		}
	}
	return length == 10 && parse_hex(word, fourcc);
}

static bool scan_format(char **rest, __u32 *fourcc)
{
	size_t length = strcspn(*rest, SEPARATORS);
	char word[64] = "";

	if (length >= sizeof(word) || !parse_format(memcpy(word, *rest, length), fourcc))
		return false;
	*rest += length;
	return true;
}

static bool scan_whole(char **at, __u32 *value)
{
	double number = 0;

	if (!scan_number(at, &number) || number > UINT32_MAX)
		return false;
	*value = (__u32)number;
	return *value == number;
}

static bool scan_size(char **at, struct v4l2_area *size)
{
	*at += strspn(*at, " ");
	if (!scan_whole(at, &size->width) || !(scan(at, "x") || scan(at, "\u00d7")))
		return false;
	*at += strspn(*at, " ");
	return scan_whole(at, &size->height) && size->width && size->height;
}

static bool scan_sizes(char **rest, struct size_span *span)
{
	char *at = *rest;

	if (!scan_size(&at, &span->least))
		return false;
	span->most = span->least;
	if ((scan(&at, "..") && !scan_size(&at, &span->most)) || !ends_word(at))
		return false;
	*rest = at;
	return true;
}

static bool scan_rates(char **rest, struct rate_span *span)
{
	char *at = *rest;

	if (!scan_number(&at, &span->least))
		return false;
	span->most = span->least;
	if (scan(&at, "..") && !(scan(&at, "") && scan_number(&at, &span->most)))
		return false;
	if (!scan(&at, "fps") || !ends_word(at))
		return false;
	*rest = at;
	return true;
}

static bool has_room(unsigned int count, struct text *why)
{
	return count < FILTER_CHOICES ||
	       refuse(why, "a rule can name %d of a kind. Write another for the rest.",
		      FILTER_CHOICES);
}

#define CHOOSE(filter, kind, value, why)          \
	(has_room((filter)->kind##_count, why) && \
	 ((filter)->kind##s[(filter)->kind##_count++] = (value), true))

static bool take_choice(char **rest, struct mode_filter *filter, struct text *why)
{
	const char *start = *rest;
	struct size_span sizes;
	struct rate_span rates;
	__u32 value;

	if (scan(rest, "input")) {
		if (scan(rest, "") && scan_whole(rest, &value) && ends_word(*rest))
			return CHOOSE(filter, input, value, why);
		return refuse(why, "'input' needs a number, as in 'input 0'.");
	}
	if (scan_sizes(rest, &sizes)) {
		if (sizes.least.width <= sizes.most.width &&
		    sizes.least.height <= sizes.most.height)
			return CHOOSE(filter, size, sizes, why);
	} else if (scan_rates(rest, &rates)) {
		if (rates.least <= rates.most)
			return CHOOSE(filter, rate, rates, why);
	} else if (scan_format(rest, &value)) {
		return CHOOSE(filter, fourcc, value, why);
	} else {
		return refuse(why, "'%s' is no format, size or rate. " FILTER_SYNTAX,
			      next_word(start));
	}
	return refuse(why, "the range '%s' is empty. Put its lower end first.", next_word(start));
}

bool take_filter(char **rest, struct mode_filter *filter, struct text *why)
{
	*filter = (struct mode_filter){ 0 };
	*rest += strspn(*rest, SEPARATORS);
	if (!**rest)
		return refuse(why, "the mode is missing. " FILTER_SYNTAX);
	if (scan(rest, "all"))
		return true;
	for (; **rest; *rest += strspn(*rest, SEPARATORS))
		if (!take_choice(rest, filter, why))
			return false;
	return true;
}
