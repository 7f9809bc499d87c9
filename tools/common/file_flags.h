/* The flags that name files, in any subcommand. */
#ifndef TOOLS_FILE_FLAGS_H
#define TOOLS_FILE_FLAGS_H

/* Refuses flags by which one file would destroy another, and claims the files to be written. It
 * comes before any is read, and leaves the flags unused. */
void claim_flagged_files(void);

#endif
