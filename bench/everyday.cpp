// Everyday FPUT jobs: the time of a hand-written loop over libtoda's, on one core.
//
//   everyday [KERNEL [WORD [N]...]]    WORD picks the jobs whose names contain it
#include "peer.hpp"

namespace
{
enum Trait : unsigned {
    masses = 1,
    springs = 2,
    onsite = 4,
    two_baths = 8,
    all_baths = 16,
    philox = 32,
    sums = 64,
    tangent = 128,
    one_by_one = 256,
    ensemble = 512
};

struct Job {
    const char *name;
    hand_loop *loop;
    unsigned traits = 0;
    const char *method = "sv2symp";
    toda_ends ends = TODA_ENDS_FIXED;
    toda_potential potential = TODA_POTENTIAL_BETA;
};

const Job jobs[] = {
    {"Verlet, beta, fixed ends", hand_beta},
    {"Verlet, beta, ring", hand_ring, 0, "sv2symp", TODA_ENDS_PERIODIC},
    {"Verlet, beta, free ends", hand_free, 0, "sv2symp", TODA_ENDS_FREE},
    {"Verlet, beta, masses", hand_masses, masses},
    {"Verlet, beta, springs", hand_springs, springs},
    {"Verlet, beta, masses and springs", hand_weights, masses | springs},
    {"Verlet, alpha", hand_alpha, 0, "sv2symp", TODA_ENDS_FIXED, TODA_POTENTIAL_ALPHA},
    {"Verlet, Toda", hand_toda, 0, "sv2symp", TODA_ENDS_FIXED, TODA_POTENTIAL_TODA},
    {"Verlet, Klein-Gordon", hand_klein_gordon, onsite, "sv2symp", TODA_ENDS_FIXED,
     TODA_POTENTIAL_HARMONIC},
    {"Two baths", hand_two_baths, two_baths, "baoab"},
    {"Two baths, Philox", hand_two_baths, two_baths | philox, "baoab"},
    {"Two baths, Philox, obabo", hand_two_baths, two_baths | philox, "obabo"},
    {"Two baths, Philox, running sums", hand_conduction, two_baths | philox | sums, "baoab"},
    {"A bath on every site, Philox", hand_all_baths, all_baths | philox, "baoab"},
    {"A tangent vector", hand_tangent, tangent},
    {"srkn6b", hand_srkn6b, 0, "srkn6b"},
    {"saba2c", hand_saba2c, 0, "saba2c"},
    {"One Verlet step per call", hand_beta, one_by_one},
    {"An ensemble", hand_members, ensemble},
    {"An ensemble, two baths, Philox", hand_members_in_baths, ensemble | two_baths | philox,
     "baoab"},
};

class Ours
{
    std::vector<toda_lattice *> lattices;
    toda_method *tangent_method = nullptr;
    toda_stepper *stepper = nullptr;
    toda_ensemble *members = nullptr;
    bool steps_singly;

    void add_lattice(const Job &job, const Start &start)
    {
        const int n = static_cast<int>(start.p.size());
        Array weights(2 * start.p.size() + 1);
        for (int i = 0; i <= 2 * n; i++)
            weights[i] = i < n ? mass_of(i + 1) : spring_of(i - n);
        toda_chain chain{};
        chain.size = sizeof chain;
        chain.potential = job.potential;
        chain.ends = job.ends;
        chain.particles = start.p.size();
        chain.alpha = job.potential == TODA_POTENTIAL_ALPHA ? 0.25 : 0;
        chain.beta = job.potential == TODA_POTENTIAL_BETA ? 1 : 0;
        chain.masses = job.traits & masses ? weights.data() : nullptr;
        chain.springs = job.traits & springs ? weights.data() + n : nullptr;
        chain.onsite_k2 = chain.onsite_k4 = job.traits & onsite ? 1 : 0;
        MUST(toda_lattice_new(&lattices.emplace_back(), &chain, &error));
        MUST(toda_lattice_set(lattices.back(), TODA_VIEW_QP, 1, chain.particles, nullptr,
                              start.p.data(), &error));
    }

    void measure(toda_quantity quantity)
    {
        toda_measurement measurement{};
        measurement.size = sizeof measurement;
        measurement.quantity = quantity;
        MUST(toda_stepper_measure(stepper, &measurement, &error));
    }

  public:
    Ours(const Job &job, const Start &start, toda_stepper_options options)
        : steps_singly(job.traits & one_by_one)
    {
        const auto n = static_cast<int64_t>(start.p.size());
        for (int member = 0; member < (job.traits & ensemble ? HAND_MEMBERS : 1); member++)
            add_lattice(job, start);
        std::vector<toda_bath> baths;
        if (job.traits & two_baths)
            baths = {{1, 1.2, 1}, {n, 0.8, 1}};
        for (int64_t site = 1; (job.traits & all_baths) && site <= n; site++)
            baths.push_back({site, 1, 1});
        options.baths = baths.data();
        options.bath_count = baths.size();
        options.generator = job.traits & philox ? TODA_GENERATOR_PHILOX : TODA_GENERATOR_SPLITMIX;
        const toda_method *method;
        MUST(toda_method_find(&method, job.method, &error));
        if (job.traits & tangent) {
            MUST(toda_method_tangent(&tangent_method, method, &error));
            method = tangent_method;
        }
        if (job.traits & ensemble)
            MUST(toda_ensemble_new(&members, lattices.data(), lattices.size(), method, &options,
                                   &error));
        else
            MUST(toda_stepper_new(&stepper, lattices[0], method, &options, &error));
        if (job.traits & sums)
            measure(TODA_QUANTITY_TEMPERATURE), measure(TODA_QUANTITY_CURRENTS);
    }
    Ours(const Ours &) = delete;
    Ours &operator=(const Ours &) = delete;
    ~Ours()
    {
        toda_ensemble_free(members);
        toda_stepper_free(stepper);
        toda_method_free(tangent_method);
        for (toda_lattice *lattice : lattices)
            toda_lattice_free(lattice);
    }

    void run(long steps) const
    {
        if (members)
            MUST(toda_ensemble_run(members, dt, steps, &error));
        else if (!steps_singly)
            MUST(toda_stepper_run(stepper, dt, steps, nullptr, &error));
        else
            while (steps--)
                MUST(toda_stepper_step(stepper, dt, &error));
    }

    Array displacements() const
    {
        Array q(toda_lattice_chain(lattices[0])->particles);
        MUST(toda_lattice_get(lattices[0], TODA_VIEW_QP, 1, q.size(), q.data(), nullptr, &error));
        return q;
    }
};

// No force acts at q = 0, so a loop's staggered momenta start as ours, and q must then agree.
void compare(const Job &job, const Ours &ours, hand_chain &theirs, int members)
{
    constexpr long steps = 20;
    ours.run(steps);
    job.loop(&theirs, dt, steps);
    Array q = ours.displacements();
    for (size_t i = 0; i < q.size(); i++)
        q[i] -= theirs.q[(i + 1) * members];
    if (!(job.traits & (two_baths | all_baths)) &&
        !(distance(q.data(), Array(q.size()).data(), q.size()) < 1e-12))
        give_up(std::string("the answers differ: ") + job.name);
}

// Ours and theirs, in nanoseconds for a site and a step.
Array measure(const Job &job, size_t sites, const toda_stepper_options &options)
{
    Start start(sites);
    for (double &p : start.p)
        p *= job.potential == TODA_POTENTIAL_ALPHA ? 1 : 2.5;
    const int members = job.traits & ensemble ? HAND_MEMBERS : 1;
    const Ours ours(job, start, options);
    Peer peer(start, members);
    compare(job, ours, peer.chain, members);
    const long steps = std::max(1000000L / static_cast<long>(sites) / members,
                                job.traits & ensemble ? 1000L : 256L);
    const auto theirs = [&] {
        const long at_once = job.traits & one_by_one ? 1 : steps;
        for (long done = 0; done < steps; done += at_once)
            job.loop(&peer.chain, dt, at_once);
    };
    Array best = best_times({[&] { ours.run(steps); }, theirs}, 30);
    for (double &time : best)
        time *= 1e9 / static_cast<double>(steps * members) / static_cast<double>(sites);
    return best;
}
} // namespace

int main(int argc, char **argv)
{
    const toda_stepper_options options = options_from(argc, argv);
    print_heading(options);
    print_ratios(argc, argv, jobs, {24, 32, 61, 128, 257, 1024, 4096},
                 [&](const Job &job, size_t sites) { return measure(job, sites, options); });
}
