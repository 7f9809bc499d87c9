/* Gauss-Legendre rules on [-1, 1], in triple-double. */
#ifndef TODAI_SCATTERING_PRECISE_RULES_H
#define TODAI_SCATTERING_PRECISE_RULES_H

#include "reference/scattering/common/elementary.h"
#include "reference/scattering/contour/precise/kernels.h"

/* The orders are the multiples of RULE_STEP up to FULL_ORDER, on which functions are sampled. */
enum { FULL_ORDER = 64, RULE_STEP = 4 };

typedef struct precise_rule {
    triple node[FULL_ORDER], weight[FULL_ORDER]; /* The nodes ascend. */
    triple barycentric[FULL_ORDER];              /* One over the slope of P_order. */
} precise_rule;

/* Start from zeros. Each rule is found when it is first asked for. */
typedef struct precise_rules {
    precise_rule rules[FULL_ORDER / RULE_STEP];
    /* P_k and P_(k+1), for even k, at each node of the left half of the largest rule. */
    ctriple legendre[FULL_ORDER / 2][FULL_ORDER / 2];
} precise_rules;

const precise_rule *todai_precise_rule(precise_rules *rules, int order);

/* Raises moments[k] to |integral of f P_k|, given f times the weights of the largest rule. */
void todai_precise_moments(const precise_rules *rules, const precise_kernels *kernels,
                           const ctriple *weighted, double moments[FULL_ORDER]);

#endif
