#include "common/gnuplot.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/files.h"
#include "common/report.h"
#include "common/text.h"
#include "results/metadata.h"

extern char **environ;

/* Octal escapes are decoded after gnuplot has looked for quotes, backquotes and macros. Every
 * byte is escaped, since a plain digit could be read as part of the escape before it. */
void gnuplot_quote(FILE *script, const char *text)
{
    fputc('"', script);
    for (const char *c = text; *c;) {
        int length = printable_length(c);
        if (length == 0) {
            fputc('?', script);
            c++;
            continue;
        }
        /* Gnuplot's SVG would have a bare ]]>, which XML forbids. A zero-width space parts it. */
        if (c > text && strncmp(c - 1, "]]>", 3) == 0)
            fputs("\\342\\200\\213", script);
        while (length-- > 0)
            fprintf(script, "\\%03o", (unsigned char)*c++);
    }
    fputc('"', script);
}

FILE *gnuplot_scratch(void)
{
    FILE *file = tmpfile();
    if (!file)
        fail("cannot make a temporary file for the plot: %s", strerror(errno));
    return file;
}

int gnuplot_copy(FILE *from, FILE *to)
{
    char block[8192];
    int failed = fseek(from, 0, SEEK_SET) != 0;
    for (size_t size; (size = fread(block, 1, sizeof block, from)) > 0;)
        fwrite(block, 1, size, to);
    failed |= ferror(from) || ferror(to);
    fclose(from);
    return failed;
}

static void run(FILE *script, FILE *image, FILE *messages, const char *path)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(image), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(messages), STDERR_FILENO);
    /* Gnuplot reads its standard input a byte at a time, unless it is named as a file. */
    char own_name[32];
    snprintf(own_name, sizeof own_name, "/dev/fd/%d", fileno(script));
    char *input = access(own_name, R_OK) == 0 ? "/dev/fd/0" : NULL;
    char *arguments[] = {"gnuplot", "--default-settings", input, NULL};
    pid_t child = 0;
    int problem = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (problem)
        fail("%s is not drawn: cannot run gnuplot (%s); install it, on Debian or Ubuntu with "
             "'apt-get install gnuplot-nox'",
             path, strerror(problem));
    int outcome = 0;
    pid_t ended = 0;
    do
        ended = waitpid(child, &outcome, 0);
    while (ended < 0 && errno == EINTR);
    if (ended < 0 || outcome != 0) {
        gnuplot_copy(messages, stderr);
        fail("%s is not drawn: gnuplot failed", path);
    }
}

void gnuplot_draw(FILE *script, const char *path)
{
    if (fflush(script) != 0 || ferror(script) || fseek(script, 0, SEEK_SET) != 0)
        fail("cannot write a temporary file for the plot: %s", strerror(errno));
    FILE *image = gnuplot_scratch(), *messages = gnuplot_scratch();
    run(script, image, messages, path);
    fclose(script);
    fclose(messages);
    draft picture = draft_begin(path);
    FILE *target = fopen(picture.path, "wb");
    if (!target || metadata_copy(image, target) || fclose(target) != 0)
        fail("cannot write %s: %s", path, strerror(errno));
    draft_place(&picture);
}
