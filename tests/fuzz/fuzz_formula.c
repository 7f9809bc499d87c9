/* A chain's formulas, one on each line, in the order of the fields that hold them. */
#include <stdlib.h>
#include <string.h>
#include <toda/toda.h>

#include "fuzz/target.h"
#include "model/chain.h"

size_t inputs_accepted;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1, 1), *line = text;
    if (!text)
        return 0;
    memcpy(text, data, size);
    toda_chain chain = {.size = sizeof chain, .ends = TODA_ENDS_FIXED, .particles = 5};
    for (int i = 0; i < TODAI_CHAIN_TEXTS && *line; i++) {
        *todai_chain_text(&chain, i) = line;
        line += strcspn(line, "\n");
        if (*line)
            *line++ = '\0';
    }
    toda_lattice *lattice = NULL;
    toda_stepper *stepper = NULL;
    double values[5];
    if (toda_lattice_new(&lattice, &chain, NULL) == TODA_OK) {
        inputs_accepted++;
        toda_lattice_add_kick(lattice, 2, 0.5, NULL);
        toda_lattice_forces(lattice, 1, 5, values, NULL);
        toda_lattice_heat_currents(lattice, 1, 5, values, NULL);
        if (toda_stepper_new_named(&stepper, lattice, "sv2symp", NULL, NULL) == TODA_OK)
            toda_stepper_run(stepper, 0.01, 3, NULL, NULL);
        toda_lattice_energy(lattice, values, NULL);
    }
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    free(text);
    return 0;
}
