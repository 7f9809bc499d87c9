#include "study/words.h"

#include <string.h>

#include "formula/parse.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789"

static bool are_equal(todai_text one, todai_text other)
{
    return one.end - one.start == other.end - other.start &&
           strncmp(one.start, other.start, (size_t)(one.end - one.start)) == 0;
}

/* The place among the definitions of that of `name`, which `formula` gets; or -1. */
static int find(const char *let, todai_text name, todai_text *item, todai_text *formula)
{
    todai_text list = todai_text_of(let), own;
    for (int place = 0; place < TODA_MAX_NAMES && todai_text_next(&list, item); place++)
        if (todai_text_split(*item, '=', &own, formula) && are_equal(own, name))
            return place;
    return -1;
}

const char *todai_find_definition(const char *let, const char *name)
{
    todai_text item, formula;
    return find(let, todai_text_of(name), &item, &formula) < 0 ? NULL : item.start;
}

typedef struct search {
    const char *let, *word;
    bool takes_columns; /* whether name_5 counts as name */
    bool is_visited[TODA_MAX_NAMES];
} search;

static bool leads_to_word(search *state, todai_text text);

static bool name_leads_to_word(search *state, todai_text name)
{
    if (todai_text_is(name, state->word))
        return true;
    todai_text item, formula;
    const int place = find(state->let, name, &item, &formula);
    if (place < 0 || state->is_visited[place])
        return false;
    state->is_visited[place] = true;
    return leads_to_word(state, formula);
}

static bool leads_to_word(search *state, todai_text text)
{
    for (const char *at = text.start; at < text.end;) {
        const size_t length = strspn(at, LETTERS);
        const char *stem = at + length;
        while (stem > at && stem[-1] >= '0' && stem[-1] <= '9')
            stem--;
        const bool is_column = state->takes_columns && stem > at + 1 && stem[-1] == '_';
        if ((length && name_leads_to_word(state, (todai_text){at, at + length})) ||
            (is_column && name_leads_to_word(state, (todai_text){at, stem - 1})))
            return true;
        at += length + !length;
    }
    return false;
}

bool todai_formula_mentions(const char *formula, const char *let, const char *word)
{
    return leads_to_word(&(search){.let = let, .word = word}, todai_text_of(formula));
}

bool todai_formula_draws(const char *formula, const char *let)
{
    return todai_formula_mentions(formula, let, "uniform") ||
           todai_formula_mentions(formula, let, "normal");
}

bool todai_formulas_mention(const toda_chain *chain, const char *word)
{
    const char *const formulas[] = {chain->potential_formula, chain->onsite_formula,
                                    chain->coupling_formula,  chain->force_formula,
                                    chain->friction_formula,  chain->drive_formula};
    for (size_t i = 0; i < sizeof formulas / sizeof *formulas; i++)
        if (todai_formula_mentions(formulas[i], chain->let, word))
            return true;
    return false;
}

bool todai_chain_has_draws(const toda_chain *chain)
{
    /* A quantity to measure may use a definition that the chain's own formulas do not. */
    return todai_formulas_mention(chain, "uniform") || todai_formulas_mention(chain, "normal") ||
           todai_formula_draws(chain->let, NULL);
}

bool todai_options_mention(const todai_settings *settings, const char *name)
{
    search state = {todai_setting_peek(settings, "let"), name, true, {0}};
    const toda_option *option;
    for (size_t i = 0; (option = toda_option_at(i)); i++)
        if (option->role < TODA_ROLE_NAMES && strcmp(option->name, "scan") != 0 &&
            leads_to_word(&state, todai_text_of(settings->values[i])))
            return true;
    return false;
}

void todai_check_definitions(todai_settings *settings)
{
    const char *let = todai_setting_text(settings, "let", NULL);
    toda_error error;
    const toda_status status = let ? todai_check_let(let, &error) : TODA_OK;
    if (status != TODA_OK)
        todai_refuse_as(settings, status == TODA_ERROR_MEMORY ? status : TODA_ERROR_OPTION,
                        "--let: %s", error.message);
    todai_text list = todai_text_of(let), item, own, formula;
    while (todai_is_sound(settings) && todai_text_next(&list, &item)) {
        todai_text_split(item, '=', &own, &formula);
        const char *name =
            todai_settings_print(settings, "%.*s", (int)(own.end - own.start), own.start);
        if (!todai_options_mention(settings, name))
            todai_refuse(settings, "--let %s would have no effect: nothing uses that name", name);
    }
}

void todai_keep_definitions(todai_settings *settings, const char *saved)
{
    const size_t index = todai_option_index("let");
    const char *all = saved;
    todai_text list = todai_text_of(settings->values[index]), item, name, formula, old, before;
    while (todai_text_next(&list, &item)) {
        todai_text_split(item, '=', &name, &formula);
        const int length = (int)(item.end - item.start);
        if (find(saved, name, &old, &before) < 0)
            all = todai_settings_print(settings, "%s%s%.*s", all ? all : "", all ? ";" : "", length,
                                       item.start);
        else if (!are_equal(formula, before))
            todai_refuse(settings, "--let %.*s cannot change what the checkpoint has defined",
                         length, item.start);
    }
    todai_settings_put(settings, index, all);
    settings->is_inherited[index] = all == saved;
}
