/* toda_solve: a study as one MEX function, for Octave and MATLAB. toda_solve.m is its help.
 *
 * Any call of the MEX API may leave this function for good, with an error. So its memory comes
 * from mxMalloc(), the study is freed by the next call if need be, and the API is not used while
 * the study runs. */
#include <inttypes.h>
#include <math.h>
#include <mex.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <toda/toda.h>

static toda_study *study;

static void release(void)
{
    toda_study_free(study);
    study = NULL;
}

static void require(bool condition, const char *name, const char *problem)
{
    if (!condition)
        mexErrMsgIdAndTxt("toda:option", "%s %s", name, problem);
}

typedef struct text {
    char *letters;
    size_t length, room;
} text;

static void append(text *out, const char *more)
{
    const size_t size = strlen(more) + 1;
    if (out->length + size > out->room) {
        out->room = 2 * (out->length + size);
        out->letters = out->letters ? mxRealloc(out->letters, out->room) : mxMalloc(out->room);
    }
    memcpy(out->letters + out->length, more, size);
    out->length += size - 1;
}

/* Fields and the names of errors cannot hold a hyphen. */
static const char *identifier(const char *start, const char *end)
{
    text name = {0};
    append(&name, start);
    append(&name, end);
    for (char *hyphen = name.letters; (hyphen = strchr(hyphen, '-'));)
        *hyphen = '_';
    return name.letters;
}

static void check(toda_status status, const toda_error *error)
{
    if (status == TODA_OK)
        return;
    release();
    mexErrMsgIdAndTxt(status == TODA_ERROR_OPTION ? "toda:option" : "toda:failure", "%s",
                      error->message);
}

static const mxArray *converted(const mxArray *value, const char *function)
{
    mxArray *result = NULL, *given = (mxArray *)value;
    mexCallMATLAB(1, &result, 1, &given, function);
    return result;
}

/* MATLAB's "strings" are objects. */
static const mxArray *plain(const mxArray *value)
{
    if (!value)
        return mxCreateDoubleMatrix(0, 0, mxREAL);
    return mxIsClass(value, "string") ? converted(value, "convertStringsToChars") : value;
}

static const char *letters_of(const char *name, const mxArray *value)
{
    require(mxIsChar(value) && mxGetM(value) <= 1, name, "must be one line of text");
    const char *letters = mxArrayToString(value);
    require(letters && strlen(letters) >= mxGetNumberOfElements(value), name,
            "holds a null character");
    return letters;
}

static const double *doubles_of(const char *name, const mxArray *value)
{
    require(mxIsNumeric(value) && !mxIsComplex(value) && !mxIsSparse(value) &&
                mxGetNumberOfDimensions(value) == 2,
            name, "takes text, or real numbers in a full vector or matrix");
    return mxGetPr(mxIsDouble(value) ? value : converted(value, "double"));
}

static bool is_vector(const mxArray *value)
{
    return mxGetM(value) == 1 || mxGetN(value) == 1;
}

/* `within` separates the numbers of a vector or of a matrix's row, and `between` the rows. A seed
 * may have more digits than a double, and must not be spelled with an exponent. */
static void spell_numbers(text *out, const char *name, const mxArray *value, const char *within,
                          const char *between)
{
    const double *numbers = doubles_of(name, value);
    const size_t count = mxGetNumberOfElements(value), rows = is_vector(value) ? 1 : mxGetM(value);
    require(rows == 1 || strcmp(within, between) != 0, name, "takes a vector, not a matrix");
    for (size_t i = 0; i < count; i++) {
        const size_t width = count / rows, at = i / width + i % width * rows;
        char word[TODA_CSV_NUMBER_SIZE];
        if (mxIsUint64(value))
            snprintf(word, sizeof word, "%" PRIu64, ((const uint64_t *)mxGetData(value))[at]);
        else if (mxIsInt64(value))
            snprintf(word, sizeof word, "%" PRId64, ((const int64_t *)mxGetData(value))[at]);
        else if (fabs(numbers[at]) < 0x1p64 && numbers[at] == floor(numbers[at]))
            snprintf(word, sizeof word, "%.0f", numbers[at]);
        else
            toda_csv_number(word, numbers[at]);
        append(out, i == 0 ? "" : i % width ? within : between);
        append(out, word);
    }
}

static void spell_item(text *out, const char *name, const mxArray *value, const char *within,
                       const char *between)
{
    value = plain(value);
    if (mxIsChar(value))
        append(out, letters_of(name, value));
    else
        spell_numbers(out, name, value, within, between);
}

static const char *spell(const toda_option *option, const mxArray *value)
{
    const char *name = option->name, *between = option->kind == TODA_OPTION_ITEMS ? ";" : ",";
    const char *within = option->kind == TODA_OPTION_NUMBERS ? "," : ":";
    text out = {0};
    append(&out, "");
    if (mxIsStruct(value)) {
        for (int i = 0; i < mxGetNumberOfFields(value); i++) {
            append(&out, i ? ";" : "");
            append(&out, mxGetFieldNameByNumber(value, i));
            append(&out, "=");
            spell_item(&out, name, mxGetFieldByNumber(value, 0, i), ",", ",");
        }
    } else if (mxIsCell(value)) {
        for (size_t i = 0; i < mxGetNumberOfElements(value); i++) {
            append(&out, i ? between : "");
            spell_item(&out, name, mxGetCell(value, (mwIndex)i), within, between);
        }
    } else {
        spell_item(&out, name, value, within, between);
    }
    return out.letters;
}

static void set_table(const char *name, const mxArray *table)
{
    const int width = mxGetNumberOfFields(table);
    require(width > 0, name, "has no columns");
    const size_t rows = mxGetNumberOfElements(plain(mxGetFieldByNumber(table, 0, 0)));
    double *values = mxMalloc((rows * (size_t)width + 1) * sizeof *values);
    text columns = {0};
    for (int i = 0; i < width; i++) {
        const mxArray *column = plain(mxGetFieldByNumber(table, 0, i));
        require(rows > 0 && is_vector(column) && mxGetNumberOfElements(column) == rows, name,
                "needs vectors of one length");
        memcpy(values + (size_t)i * rows, doubles_of(name, column), rows * sizeof *values);
        append(&columns, i ? "," : "");
        append(&columns, mxGetFieldNameByNumber(table, i));
    }
    toda_error error;
    check(toda_study_set_table(study, name, columns.letters, rows, values, &error), &error);
}

/* Both [LO HI] and LO:HI will do. */
static void set_range(const char *name, const mxArray *value)
{
    const double *sites = doubles_of(name, value);
    const size_t count = mxGetNumberOfElements(value);
    for (size_t i = 1; count > 2 && i < count; i++)
        require(sites[i] == sites[0] + (double)i, name, "must be [LO HI] or LO:HI");
    toda_error error;
    check(toda_study_set_numbers(study, name, 2, (double[]){sites[0], sites[count - 1]}, &error),
          &error);
}

static const toda_option *option_named(const char *name)
{
    const char *wanted = identifier(name, "");
    const toda_option *option;
    for (size_t i = 0; (option = toda_option_at(i)); i++)
        if (strcmp(identifier(option->name, ""), wanted) == 0)
            break;
    require(option, name, "is no option; 'toda solve --help' lists them");
    return option;
}

static void set(const char *name, const mxArray *value)
{
    const toda_option *option = option_named(name);
    const bool takes_table = strcmp(name, "data") == 0 || strcmp(name, "coefficients") == 0;
    toda_error error;
    value = plain(value);
    require(!mxIsStruct(value) || mxGetNumberOfElements(value) == 1, name,
            "takes one struct, not an array of them");
    if (mxIsEmpty(value)) {
        check(toda_study_set(study, name, NULL, &error), &error);
    } else if (option->kind == TODA_OPTION_SWITCH) {
        require((mxIsLogical(value) || mxIsNumeric(value)) && mxGetNumberOfElements(value) == 1,
                name, "is true or false");
        check(toda_study_set(study, name, mxGetScalar(value) != 0 ? "" : NULL, &error), &error);
    } else if (takes_table && mxIsStruct(value)) {
        set_table(name, value);
    } else if (option->kind == TODA_OPTION_RANGE && !mxIsChar(value)) {
        set_range(name, value);
    } else {
        check(toda_study_set(study, name, spell(option, value), &error), &error);
    }
}

static void set_all(int count, const mxArray *arguments[])
{
    for (int i = 0; i < count; i++) {
        const mxArray *each = plain(arguments[i]);
        if (!mxIsStruct(each)) {
            const char *name = letters_of("an option's name", each);
            require(++i < count, name, "has no value");
            set(name, arguments[i]);
            continue;
        }
        require(mxGetNumberOfElements(each) == 1, "options",
                "come in one struct; write struct('observe', {{'a', 'b'}}) for a list");
        for (int field = 0; field < mxGetNumberOfFields(each); field++)
            set(mxGetFieldNameByNumber(each, field), mxGetFieldByNumber(each, 0, field));
    }
}

/* The MEX API has no call that asks for Ctrl-C, but each program exports a way. */
#ifdef HAVE_OCTAVE
extern volatile sig_atomic_t octave_interrupt_state;
#define IS_INTERRUPTED() (octave_interrupt_state > 0)
#else
extern bool utIsInterruptPending(void);
#define IS_INTERRUPTED() utIsInterruptPending()
#endif

static int wants_stop(toda_stage stage, double fraction, void *context)
{
    (void)stage;
    (void)fraction;
    (void)context;
    return IS_INTERRUPTED();
}

static void put(mxArray *fields, const char *name, mxArray *value)
{
    require(mxGetFieldNumber(fields, name) < 0, name, "names two columns");
    const int field = mxAddField(fields, name);
    require(field >= 0, name, "cannot be the name of a field");
    mxSetFieldByNumber(fields, 0, field, value);
}

static mxArray *new_struct(void)
{
    return mxCreateStructMatrix(1, 1, 0, NULL);
}

/* The `count` columns from `first` on, `step` apart. */
static mxArray *read_columns(size_t first, size_t count, size_t step)
{
    const size_t rows = toda_study_rows(study), width = toda_study_summary(study)->columns;
    const double *values = toda_study_values(study);
    if (toda_study_column(study, first)->kind == TODA_COLUMN_WORD) {
        mxArray *words = mxCreateCellMatrix((mwSize)rows, 1);
        for (size_t row = 0; row < rows; row++) {
            const toda_column *word = toda_study_word(study, (size_t)values[row * width + first]);
            mxSetCell(words, (mwIndex)row, mxCreateString(word->name));
        }
        return words;
    }
    mxArray *matrix = mxCreateDoubleMatrix((mwSize)rows, (mwSize)count, mxREAL);
    double *cells = mxGetPr(matrix);
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < count; i++)
            cells[i * rows + row] = values[row * width + first + i * step];
    return matrix;
}

/* Adds the quantity that starts at the column `first`, and returns the column after it. */
static size_t read_quantity(size_t first, mxArray *table, mxArray *indices)
{
    const toda_column *head = toda_study_column(study, first),
                      *next = toda_study_column(study, first + 1);
    const bool has_errors =
        next && next->kind == TODA_COLUMN_ERROR && strcmp(next->quantity, head->quantity) == 0;
    const size_t step = has_errors ? 2 : 1;
    size_t count = 1;
    while (*head->axis && (next = toda_study_column(study, first + count * step)) &&
           strcmp(next->quantity, head->quantity) == 0)
        count++;
    const char *name = identifier(*head->axis ? head->quantity : head->name, "");
    put(table, name, read_columns(first, count, step));
    if (has_errors)
        put(table, identifier(name, "_error"), read_columns(first + 1, count, step));
    if (*head->axis) {
        mxArray *places = mxCreateDoubleMatrix(1, (mwSize)count, mxREAL);
        for (size_t i = 0; i < count; i++)
            mxGetPr(places)[i] = (double)toda_study_column(study, first + i * step)->index;
        put(indices, name, places);
    }
    return first + count * step;
}

static mxArray *read_info(mxArray *indices)
{
    const toda_summary *summary = toda_study_summary(study);
    mxArray *info = new_struct(), *record = new_struct();
    const char *line;
    for (size_t i = 0; (line = toda_study_record(study, i)); i++) {
        char name[TODA_MESSAGE_SIZE];
        const int length = (int)strcspn(line, "=");
        snprintf(name, sizeof name, "%.*s", length, line);
        put(record, identifier(name, ""), mxCreateString(line + length + 1));
    }
    put(info, "title", mxCreateString(summary->title));
    put(info, "record", record);
    put(info, "index", indices);
    put(info, "failures", mxCreateDoubleScalar((double)summary->failures));
    put(info, "time", mxCreateDoubleScalar(summary->time));
    put(info, "event_time", mxCreateDoubleScalar(summary->event_time));
    put(info, "estimate", mxCreateDoubleScalar(summary->estimate));
    return info;
}

static void raise_warnings(void)
{
    const toda_warnings *list = toda_study_warnings(study);
    for (size_t i = 0; i < toda_warnings_count(list); i++)
        mexWarnMsgIdAndTxt(identifier("toda:", toda_warning_name(toda_warnings_kind(list, i))),
                           "%s", toda_warnings_message(list, i));
}

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[])
{
    release();
    mexAtExit(release);
    require(nlhs <= 2, "the call", "gives a table and its info, and no more");
    toda_error error;
    check(toda_study_new(&study, &error), &error);
    set_all(nrhs, prhs);
    const toda_study_host host = {.size = sizeof host, .progress = wants_stop};
    check(toda_study_set_host(study, &host, &error), &error);
    const toda_status status = toda_study_run(study, &error);
    raise_warnings();
    check(status, &error);
    mxArray *indices = new_struct();
    plhs[0] = new_struct();
    for (size_t column = 0; toda_study_column(study, column);)
        column = read_quantity(column, plhs[0], indices);
    if (nlhs > 1)
        plhs[1] = read_info(indices);
    release();
}
