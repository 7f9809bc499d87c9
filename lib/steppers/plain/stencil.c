#include "steppers/plain/stencil.h"

void todai_segment_differences(const todai_segment *segment, double h, const double *v,
                               const double *w, const double *base, double *out)
{
    const ptrdiff_t last = todai_segment_sites(segment) - 1;
    segment->kernels->add_differences(out, base, h, v, w, last);
    double ends[2], end_weights[2] = {1, 1};
    todai_segment_last_pair(segment, v, ends);
    if (w)
        todai_segment_last_pair(segment, w, end_weights);
    if (last < todai_segment_bonds(segment))
        segment->kernels->add_differences(out + last, base ? base + last : NULL, h, ends,
                                          end_weights, 1);
    else
        out[last] = 0;
}

void todai_segment_pull(const todai_segment *segment, double h, const double *base, double *out)
{
    const ptrdiff_t sites = todai_segment_sites(segment);
    double *slopes = segment->slopes;
    /* On the infinite lattice the bond outside is at rest, whatever force that means to a user. */
    const bool level = todai_segment_has(segment, TODAI_TERM_CALLBACK) &&
                       segment->model->chain.ends == TODA_ENDS_INFINITE;
    slopes[-1] = segment->ring ? slopes[sites - 1] : level ? slopes[0] : 0;
    const ptrdiff_t walls = segment->medium.particles.from > 0;
    if (walls)
        out[0] = 0;
    segment->kernels->add_differences(out + walls, base ? base + walls : NULL, h,
                                      slopes + walls - 1, NULL, sites - walls);
    for (ptrdiff_t i = sites; i < segment->count; i++)
        out[i] = 0;
}
