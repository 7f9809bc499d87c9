/* A parser by recursive descent. After the first mistake it reads no further, and returns zeros. */
#include "formula/parse.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/random.h"
#include "core/status.h"
#include "formula/function.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

enum { MOST_QUOTED = 40 };

/* Functions of x and y that are an operation of the tape, or are spelled with others. */
static const struct {
    const char *name;
    int arguments;
    todai_op op;
    const char *spelling;
} composites[] = {
    {"abs", 1, TODAI_OP_ABS, NULL},
    {"max", 2, TODAI_OP_MAX, NULL},
    {"step", 1, TODAI_OP_WHEN, NULL},
    {"ifelse", 3, TODAI_OP_UNLESS, NULL},
    {"uniform", 2, TODAI_OP_UNIFORM, NULL},
    {"normal", 2, TODAI_OP_NORMAL, NULL},
    {"min", 2, 0, "-max(-x, -y)"},
    {"sign", 1, 0, "step(x) - step(-x)"},
    {"heaviside", 1, 0, "step(x)"},
    {"mod", 2, 0, "x - y*floor(x/y)"},
    {"sqrt", 1, 0, "x^0.5"},
    {"pow", 2, 0, "x^y"},
    {"ln", 1, 0, "log(x)"},
    {"log2", 1, 0, "log(x)/log(2)"},
    {"log10", 1, 0, "log(x)/log(10)"},
    {"tan", 1, 0, "sin(x)/cos(x)"},
    {"asin", 1, 0, "2*atan(x/(1 + sqrt((1 - x)*(1 + x))))"},
    {"acos", 1, 0, "2*atan(sqrt((1 - x)/(1 + x)))"},
    {"sech", 1, 0, "1/cosh(x)"},
    {"acosh", 1, 0, "log1p(x - 1 + sqrt((x - 1)*(x + 1)))"},
    {"atanh", 1, 0, "(log1p(x) - log1p(-x))/2"},
};

/* A name from `let` that has been met. Its node is -1 while its formula is being read. */
typedef struct definition {
    const char *formula;
    todai_ref ref;
} definition;

/* What a formula shares with the definitions that it uses. */
typedef struct reading {
    todai_tape *tape;
    const todai_scope *scope; /* NULL if only the grammar is checked */
    toda_status status;
    toda_error *error;
    int nesting, definition_count;
    definition *definitions; /* room for TODA_MAX_NAMES */
} reading;

typedef struct parser {
    reading *shared;
    todai_tape *tape;
    todai_text text;
    todai_text owner; /* the name that the text defines; empty for the formula itself */
    const char *at;
    uint64_t draws;
} parser;

static int length_of(todai_text text)
{
    return text.end - text.start < MOST_QUOTED ? (int)(text.end - text.start) : MOST_QUOTED;
}

/* Quotes the text around a mistake, with a mark before the place. */
__attribute__((format(printf, 4, 5))) static todai_ref
mistake(parser *p, toda_status status, const char *place, const char *format, ...)
{
    reading *shared = p->shared;
    p->at = p->text.end;
    if (shared->status != TODA_OK)
        return TODAI_ZERO;
    char cause[TODA_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments); // NOLINT(clang-analyzer-valist.*)
    va_end(arguments);
    const int before = length_of((todai_text){p->text.start, place});
    const int after = length_of((todai_text){place, p->text.end});
    shared->status =
        TODAI_FAIL(shared->error, status, "%s%s%.*s, at character %td of '%s%.*s>>>%.*s%s': %s",
                   shared->scope ? shared->scope->what : "let",
                   length_of(p->owner) ? ", in the name " : "", length_of(p->owner), p->owner.start,
                   place - p->text.start + 1, place - before > p->text.start ? "..." : "", before,
                   place - before, after, place, place + after < p->text.end ? "..." : "", cause);
    return TODAI_ZERO;
}

#define MISTAKE(p, ...) mistake(p, TODA_ERROR_ARGUMENT, __VA_ARGS__)

static char ahead(const parser *p, ptrdiff_t distance)
{
    return p->text.end - p->at > distance ? p->at[distance] : '\0';
}

static char peek(parser *p)
{
    while (ahead(p, 0) && strchr(" \t\r\n", *p->at))
        p->at++;
    return ahead(p, 0);
}

static bool take(parser *p, char wanted)
{
    const bool is_there = peek(p) == wanted;
    p->at += is_there;
    return is_there;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static todai_text take_name(parser *p)
{
    const char *start = p->at;
    while (is_letter(ahead(p, 0)) || (p->at > start && is_digit(ahead(p, 0))))
        p->at++;
    return (todai_text){start, p->at};
}

/* strtod() reads digits and a power of ten alike in every locale, so the point is taken out. */
static todai_ref read_number(parser *p)
{
    enum { MOST_DIGITS = 100, HUGE_POWER = 100000 };
    const char *start = p->at;
    char digits[MOST_DIGITS + 24];
    int count = 0, power = 0, exponent = 0;
    for (bool has_point = false; is_digit(ahead(p, 0)) || (ahead(p, 0) == '.' && !has_point);) {
        if (count == MOST_DIGITS)
            return mistake(p, TODA_ERROR_LIMIT, start, "a number has at most %d digits", count);
        power -= has_point;
        has_point |= (digits[count] = *p->at++) == '.';
        count += digits[count] != '.';
    }
    const int has_sign = ahead(p, 1) == '-' || ahead(p, 1) == '+';
    if (ahead(p, 0) && strchr("eEdD", *p->at) && is_digit(ahead(p, 1 + has_sign))) {
        const int sign = p->at[1] == '-' ? -1 : 1;
        for (p->at += 1 + has_sign; is_digit(ahead(p, 0)); p->at++)
            exponent = exponent < HUGE_POWER ? 10 * exponent + (*p->at - '0') : exponent;
        power += sign * exponent;
    }
    snprintf(digits + count, sizeof digits - (size_t)count, "e%d", power);
    const double value = strtod(digits, NULL);
    return isfinite(value) ? todai_number(p->tape, value)
                           : MISTAKE(p, start, "the number is too large");
}

static todai_ref read_sum(parser *p);

static todai_ref read_whole(parser *p)
{
    if (p->text.end - p->text.start > TODA_MAX_FORMULA)
        return mistake(p, TODA_ERROR_LIMIT, p->text.start + TODA_MAX_FORMULA,
                       "a formula has at most %d characters", TODA_MAX_FORMULA);
    const todai_ref result = read_sum(p);
    if (peek(p) == ')')
        return MISTAKE(p, p->at, "this bracket was never opened");
    return peek(p) ? MISTAKE(p, p->at, "expected an operator: + - * / ^") : result;
}

static void append(char *list, size_t size, todai_text name)
{
    const size_t used = strlen(list);
    snprintf(list + used, size - used, "%s%.*s", used ? ", " : "", length_of(name), name.start);
}

static todai_ref unknown_name(parser *p, todai_text name)
{
    const todai_scope *scope = p->shared->scope;
    char known[TODA_MESSAGE_SIZE] = "";
    for (size_t i = 0; i < scope->variable_count; i++)
        append(known, sizeof known, todai_text_of(scope->variables[i].name));
    append(known, sizeof known, todai_text_of("pi"));
    for (todai_text list = todai_text_of(scope->let), item, left, right;
         todai_text_next(&list, &item) && todai_text_split(item, '=', &left, &right);)
        append(known, sizeof known, left);
    for (size_t i = 0; i < scope->name_count; i++)
        append(known, sizeof known, todai_text_of(scope->names[i].name));
    return mistake(p, TODA_ERROR_UNKNOWN_NAME, name.start,
                   "the name %.*s is unknown; the known names are %s", length_of(name), name.start,
                   known);
}

static todai_ref read_definition(parser *p, todai_text name, todai_text formula)
{
    reading *shared = p->shared;
    for (const definition *met = shared->definitions;
         met < shared->definitions + shared->definition_count; met++)
        if (met->formula == formula.start)
            return met->ref >= 0 ? met->ref
                                 : MISTAKE(p, name.start, "%.*s is defined by itself",
                                           length_of(name), name.start);
    if (shared->definition_count == TODA_MAX_NAMES)
        return mistake(p, TODA_ERROR_LIMIT, name.start, "there are more than %d names",
                       TODA_MAX_NAMES);
    definition *met = &shared->definitions[shared->definition_count++];
    *met = (definition){formula.start, -1};
    met->ref = read_whole(&(parser){shared, p->tape, formula, name, formula.start, 0});
    p->at = shared->status == TODA_OK ? p->at : p->text.end;
    return met->ref;
}

static todai_name *find_name(todai_name *names, size_t count, todai_text name)
{
    for (size_t i = 0; i < count; i++)
        if (todai_text_is(name, names[i].name))
            return &names[i];
    return NULL;
}

static todai_ref read_name(parser *p, todai_text name)
{
    const todai_scope *scope = p->shared->scope;
    if (!scope)
        return TODAI_ONE;
    todai_text formula;
    todai_name *variable = find_name(scope->variables, scope->variable_count, name);
    todai_name *shared = find_name(scope->names, scope->name_count, name);
    const bool is_defined = todai_let_find(scope->let, name, &formula);
    const bool is_pi = todai_text_is(name, "pi");
    if (!!variable + !!shared + is_defined + is_pi > 1)
        return MISTAKE(p, name.start, "%.*s has two meanings here; rename the one that you gave it",
                       length_of(name), name.start);
    if (is_pi)
        return todai_precise_number(p->tape, (dd){0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53});
    if (is_defined)
        return read_definition(p, name, formula);
    todai_name *found = variable ? variable : shared;
    if (!found)
        return unknown_name(p, name);
    found->is_used = true;
    return found->ref;
}

/* A draw is a function of the seed, the site, the name that it stands in and its place there. */
static todai_ref draw(parser *p, todai_op kind, todai_ref from, todai_ref spread)
{
    const todai_scope *scope = p->shared->scope;
    const todai_text owner = length_of(p->owner) ? p->owner : todai_text_of(scope->what);
    uint64_t stream = 0;
    for (const char *c = owner.start; c < owner.end; c++)
        stream = todai_random_mix(stream + (unsigned char)*c);
    const todai_node node = {.op = (uint8_t)kind,
                             .key = todai_random_bits(scope->seed, stream, p->draws++)};
    if (kind == TODAI_OP_UNIFORM)
        spread = todai_difference(p->tape, spread, from);
    const todai_ref drawn = todai_make(p->tape, node);
    return todai_sum(p->tape, from, todai_times(p->tape, spread, drawn));
}

/* Only floor() has no derivative, and it may be inside a spelling. */
static bool is_differentiable(const todai_tape *tape, todai_ref from)
{
    for (todai_ref ref = from; ref < tape->count; ref++) {
        const todai_node node = todai_tape_node(tape, ref);
        if (node.op == TODAI_OP_CALL && !todai_function_at(node.index)->derivative &&
            (node.depends & ~(TODAI_ON(TODAI_N) | TODAI_ON(TODAI_D))))
            return false;
    }
    return true;
}

static todai_ref call_composite(parser *p, size_t index, const todai_ref *x)
{
    todai_tape *tape = p->tape;
    const todai_op op = composites[index].op;
    if (composites[index].spelling)
        return todai_spelled(tape, composites[index].spelling, x[0], x[1]);
    if (op == TODAI_OP_UNIFORM || op == TODAI_OP_NORMAL)
        return draw(p, op, x[0], x[1]);
    if (op != TODAI_OP_UNLESS)
        return todai_apply(tape, op, x[0], op == TODAI_OP_WHEN ? TODAI_ONE : x[1]);
    const todai_ref first = todai_apply(tape, TODAI_OP_WHEN, x[0], x[1]);
    return todai_sum(tape, first, todai_apply(tape, op, x[0], x[2]));
}

static todai_ref unknown_function(parser *p, todai_text name)
{
    char known[TODA_MESSAGE_SIZE] = "";
    for (size_t i = 0; todai_function_at(i); i++)
        append(known, sizeof known, todai_text_of(todai_function_at(i)->name));
    for (size_t i = 0; i < COUNT_OF(composites); i++)
        append(known, sizeof known, todai_text_of(composites[i].name));
    return mistake(p, TODA_ERROR_UNKNOWN_NAME, name.start,
                   "the function %.*s is unknown; the known ones are %s", length_of(name),
                   name.start, known);
}

static todai_ref read_call(parser *p, todai_text name)
{
    const todai_scope *scope = p->shared->scope;
    size_t function = 0, composite = 0;
    while (todai_function_at(function) && !todai_text_is(name, todai_function_at(function)->name))
        function++;
    while (composite < COUNT_OF(composites) && !todai_text_is(name, composites[composite].name))
        composite++;
    const bool is_composite = composite < COUNT_OF(composites), is_sum = todai_text_is(name, "sum");
    if (is_sum && scope && !scope->sum)
        return MISTAKE(p, name.start, "only a quantity to measure can have a sum");
    if (!is_composite && !is_sum && !todai_function_at(function))
        return unknown_function(p, name);
    const int count = is_composite ? composites[composite].arguments : 1;
    todai_ref x[3] = {0};
    for (int i = 0; i < count; i++) {
        x[i] = read_sum(p);
        if (!take(p, i + 1 < count ? ',' : ')'))
            return MISTAKE(p, p->at, "expected %s; %.*s takes %d argument%s",
                           i + 1 < count ? "a comma" : "an operator or a closing bracket",
                           length_of(name), name.start, count, count > 1 ? "s" : "");
    }
    if (!scope)
        return TODAI_ONE;
    const todai_ref known = p->tape->count;
    const todai_node call = {.op = TODAI_OP_CALL, .index = (uint8_t)function, .a = x[0]};
    const todai_ref result = is_sum         ? scope->sum(scope->context, p->tape, x[0])
                             : is_composite ? call_composite(p, composite, x)
                                            : todai_make(p->tape, call);
    if (result < 0)
        return mistake(p, TODA_ERROR_LIMIT, name.start, "there are too many sums");
    if (p->shared->definitions && !is_differentiable(p->tape, known))
        return MISTAKE(p, name.start,
                       "%.*s has endless jumps, so its arguments may only depend on n",
                       length_of(name), name.start);
    return result;
}

static todai_ref read_atom(parser *p)
{
    const char next = peek(p);
    if (is_digit(next) || (next == '.' && is_digit(ahead(p, 1))))
        return read_number(p);
    if (is_letter(next)) {
        const todai_text name = take_name(p);
        return take(p, '(') ? read_call(p, name) : read_name(p, name);
    }
    if (!take(p, '('))
        return MISTAKE(p, p->at, "expected a number, a name or an opening bracket");
    const todai_ref inside = read_sum(p);
    return take(p, ')') ? inside : MISTAKE(p, p->at, "expected an operator or a closing bracket");
}

/* A power binds more tightly than the sign before it, and groups to the right. */
static todai_ref read_factor(parser *p)
{
    if (p->shared->nesting == TODA_MAX_NESTING)
        return mistake(p, TODA_ERROR_LIMIT, p->at, "a formula nests at most %d deep",
                       TODA_MAX_NESTING);
    p->shared->nesting++;
    todai_ref result;
    if (take(p, '-')) {
        result = todai_scaled_by(p->tape, -1, read_factor(p));
    } else if (take(p, '+')) {
        result = read_factor(p);
    } else {
        result = read_atom(p);
        const int marks = peek(p) == '^' ? 1 : peek(p) == '*' && ahead(p, 1) == '*' ? 2 : 0;
        p->at += marks;
        result = marks ? todai_apply(p->tape, TODAI_OP_POWER, result, read_factor(p)) : result;
    }
    p->shared->nesting--;
    return result;
}

static todai_ref read_product(parser *p)
{
    todai_ref result = read_factor(p);
    while (peek(p) == '*' || peek(p) == '/') {
        const todai_op op = *p->at++ == '*' ? TODAI_OP_MULTIPLY : TODAI_OP_DIVIDE;
        result = todai_apply(p->tape, op, result, read_factor(p));
    }
    return result;
}

static todai_ref read_sum(parser *p)
{
    todai_ref result = read_product(p);
    while (peek(p) == '+' || peek(p) == '-') {
        const double sign = *p->at++ == '+' ? 1 : -1;
        result = todai_sum(p->tape, result, todai_scaled_by(p->tape, sign, read_product(p)));
    }
    return result;
}

toda_status todai_parse(todai_tape *tape, const todai_scope *scope, todai_text text,
                        todai_ref *result, toda_error *error)
{
    definition definitions[TODA_MAX_NAMES];
    reading shared = {tape, scope, TODA_OK, error, 0, 0, definitions};
    *result = read_whole(&(parser){&shared, tape, text, todai_text_of(""), text.start, 0});
    TODAI_TRY(shared.status);
    return todai_tape_check(tape, scope->what, error);
}

todai_ref todai_spelled(todai_tape *tape, const char *text, todai_ref x, todai_ref y)
{
    todai_name names[] = {{"x", x, false}, {"y", y, false}};
    const todai_scope scope = {.what = "", .variables = names, .variable_count = COUNT_OF(names)};
    reading shared = {.tape = tape, .scope = &scope};
    return read_whole(&(parser){&shared, tape, todai_text_of(text), todai_text_of(""), text, 0});
}

static void check_definition(reading *shared, const char *let, todai_text item)
{
    todai_text name, formula, first;
    const bool has_mark = todai_text_split(item, '=', &name, &formula);
    parser p = {shared, shared->tape, item, todai_text_of(""), item.start, 0};
    if (take_name(&p).end != name.end || name.start == name.end || !has_mark)
        MISTAKE(&p, p.at, "expected NAME=FORMULA, with a name of letters, digits and _");
    else if (todai_let_find(let, name, &first) && first.start != formula.start)
        MISTAKE(&p, name.start, "%.*s is defined twice", length_of(name), name.start);
    else
        read_whole(&(parser){shared, shared->tape, formula, name, formula.start, 0});
}

toda_status todai_check_let(const char *let, toda_error *error)
{
    todai_tape tape = {0};
    reading shared = {.tape = &tape, .error = error};
    todai_text list = todai_text_of(let), item;
    for (int count = 1; shared.status == TODA_OK && todai_text_next(&list, &item); count++)
        if (count > TODA_MAX_NAMES)
            shared.status =
                TODAI_FAIL(error, TODA_ERROR_LIMIT, "let gives more than %d names", TODA_MAX_NAMES);
        else
            check_definition(&shared, let, item);
    const toda_status status =
        shared.status != TODA_OK ? shared.status : todai_tape_check(&tape, "let", error);
    todai_tape_free(&tape);
    return status;
}
