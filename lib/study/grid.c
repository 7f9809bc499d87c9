#include "study/grid.h"

#include <stdio.h>
#include <string.h>

#include "study/words.h"

static size_t find_option(todai_settings *settings, const char *name)
{
    const bool is_defined = todai_find_definition(todai_setting_peek(settings, "let"), name);
    const size_t index = is_defined ? TODAI_NO_OPTION : todai_option_index(name);
    const toda_option *option = toda_option_at(index);
    if (!option && !todai_options_mention(settings, name))
        todai_refuse(settings, "--scan: %s is neither a flag nor a name that a formula uses", name);
    else if (option && (option->kind != TODA_OPTION_NUMBERS || option->role >= TODA_ROLE_SITTING))
        todai_refuse(settings, "--scan cannot vary --%s, which is no number of the study", name);
    else if (option && settings->values[index])
        todai_refuse(settings, "--%s would have no effect: --scan gives its values", option->name);
    return index;
}

static void read_axis(todai_settings *settings, const char *item, todai_scanned *axis)
{
    const todai_words sides = todai_text_words(settings, "scan", item, '=');
    if (sides.count != 2) {
        todai_refuse(settings, "--scan: '%s' is not of the form NAME=LIST, such as beta=1,2", item);
        return;
    }
    axis->option = find_option(settings, sides.items[0]);
    axis->name =
        axis->option == TODAI_NO_OPTION ? sides.items[0] : toda_option_at(axis->option)->name;
    axis->texts = todai_text_words(settings, "scan", sides.items[1], ',');
    if (axis->texts.count > TODA_MAX_CASES)
        return;
    axis->values = todai_settings_allocate(settings, axis->texts.count, sizeof *axis->values);
    for (size_t i = 0; axis->values && i < axis->texts.count; i++)
        axis->values[i] =
            todai_text_number(settings, "scan", axis->texts.items[i], TODAI_ANY_NUMBER);
}

todai_grid todai_read_grid(todai_settings *settings)
{
    const todai_words items = todai_setting_items(settings, "scan");
    todai_grid grid = {items.count,
                       todai_settings_allocate(settings, items.count, sizeof *grid.axes), 1};
    for (size_t i = items.count; grid.axes && todai_is_sound(settings) && i--;) {
        todai_scanned *axis = &grid.axes[i];
        read_axis(settings, items.items[i], axis);
        axis->stride = grid.cases;
        grid.cases *= axis->texts.count;
        if (grid.cases > TODA_MAX_CASES)
            todai_refuse(settings, "--scan asks for more than the limit of %d cases",
                         TODA_MAX_CASES);
        for (size_t j = i + 1; axis->name && j < items.count; j++)
            if (strcmp(grid.axes[j].name, axis->name) == 0)
                todai_refuse(settings, "--scan varies %s twice", axis->name);
    }
    return todai_is_sound(settings) ? grid : (todai_grid){0};
}

static size_t place_on(const todai_scanned *axis, size_t index)
{
    return index / axis->stride % axis->texts.count;
}

double todai_grid_value(const todai_grid *grid, size_t axis, size_t index)
{
    return grid->axes[axis].values[place_on(&grid->axes[axis], index)];
}

/* The definitions with this one in the place of its namesake, or else in front. */
static const char *redefine(todai_settings *settings, const char *name, const char *value)
{
    const char *all = todai_setting_peek(settings, "let"), *old = todai_find_definition(all, name);
    if (!old)
        return todai_settings_print(settings, "%s=%s%s%s", name, value, all ? ";" : "",
                                    all ? all : "");
    return todai_settings_print(settings, "%.*s%s=%s%s", (int)(old - all), all, name, value,
                                old + strcspn(old, ";"));
}

void todai_grid_apply(const todai_grid *grid, size_t index, todai_settings *settings)
{
    for (size_t i = 0; i < grid->count; i++) {
        const todai_scanned *axis = &grid->axes[i];
        const char *value = axis->texts.items[place_on(axis, index)];
        if (axis->option == TODAI_NO_OPTION)
            todai_settings_put(settings, todai_option_index("let"),
                               redefine(settings, axis->name, value));
        else
            todai_settings_put(settings, axis->option, value);
    }
}

todai_label todai_grid_label(const todai_grid *grid, size_t index)
{
    todai_label label = {""};
    for (size_t i = 0; i < grid->count; i++) {
        const todai_scanned *axis = &grid->axes[i];
        const size_t length = strlen(label.text);
        snprintf(label.text + length, sizeof label.text - length, "%s=%s%s", axis->name,
                 axis->texts.items[place_on(axis, index)], i + 1 < grid->count ? ", " : ": ");
    }
    return label;
}
