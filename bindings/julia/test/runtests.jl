# TODA_COMMAND names the `toda` command, if that is not on the PATH.
using Test
using Toda

const COMMAND = get(ENV, "TODA_COMMAND", "toda")
const CHAIN = (potential = :beta, beta = 1, ends = :fixed, particles = 9)
const RUN = (; CHAIN..., data = :mode, method = :sb3a, dt = 0.1, time = 5)
const RUN_FLAGS = `--potential beta --beta 1 --ends fixed --particles 9 --dt 0.1 --time 5`

function is_table(result, flags)
    names, rows... = split.(readlines(pipeline(`$COMMAND solve $flags`; stderr = devnull)), ',')
    cell(text) = something(tryparse(Float64, text), text)
    collect(keys(result)) == names && !isempty(rows) &&
        all(isequal(result[name], [cell(row[i]) for row in rows]) for (i, name) in enumerate(names))
end

kind_of(body) = try body(); :none catch error; error.kind end

function leapfrog(frame, dt)
    force = only(frame.history)
    frame.age == 0 && force!(force, frame)
    frame.y .+= dt / 2 .* force
    drift!(frame, dt)
    frame.y .+= dt / 2 .* force!(force, frame)
end

const VERLET = Integrator(leapfrog; name = "leapfrog", order = 2, history = 1,
                          claims = (:symplectic, :reversible))

@testset "Toda" begin
    @testset "studies give the command's numbers" begin
        series = solve(; RUN..., observe = ["energy", "modes:3"], every = 1, masses = [1, 1 // 3],
                       drive = (0, 0.1, 1.5), compensated = false, tol = nothing)
        @test is_table(series, `$RUN_FLAGS --data mode --method sb3a --observe energy,modes:3
                                --every 1 --masses 1,0.3333333333333333 --drive 0:0.1:1.5`)
        @test series["modes"][:, 2] == series[:mode_2] && indices(series, "modes") == 1:3
        @test series.record["method"] == "sb3a"
        @test_throws KeyError series["entropy"]

        hot = solve(; RUN..., data = :thermal, temperature = 0.5, members = 5, mean = true,
                    seed = typemax(UInt64) - 9, method = :obabo, baths = [(1, 2, 1), ("N", 1, 1)],
                    average = :temperature, from = 1)
        @test is_table(hot, `$RUN_FLAGS --data thermal --temperature 0.5 --members 5 --mean
                             --seed 18446744073709551606 --method obabo --baths 1:2:1,N:1:1
                             --average temperature --from 1`)
        @test is_table(solve(; RUN..., scan = (amplitude = [0.5, 1], mode = 1:2),
                             until = (q_5 = 0,)),
                       `$RUN_FLAGS --data mode --method sb3a --scan amplitude=0.5,1
                        --scan mode=1,2 --until q_5=0`)
    end

    @testset "formulas" begin
        shared = (; RUN..., view = :qp)
        own = solve(; shared..., potential = "r^2/2 + c*r^4/4", beta = nothing, let_ = (c = 1,))
        @test own["q"] ≈ solve(; shared...)["q"] atol = 1e-13
        sums = solve(; RUN..., let_ = (total = "sum(e)",), observe = "total,energy", every = 1)
        @test sums["total"] ≈ sums["energy"] rtol = 1e-14
    end

    @testset "the references" begin
        # One soliton, in closed form.
        kappa, t = 0.4, 3
        tau(n) = 1 + exp(-2(kappa * n + sinh(kappa) * t))
        a = [sqrt(tau(n + 1) * tau(n - 1)) / 2tau(n) for n in -8:8]
        for method in (:ist, :extended)
            result = solve(; data = :PureS, method, time = t, sites = -8:8, estimate = true)
            @test result["a"] ≈ a atol = 1e-10
            @test is_table(result, `--data PureS --method $method --time 3 --sites=-8:8 --estimate`)
        end
    end

    @testset "stepping one's own arrays" begin
        both = [0.3sin.(1:9) 0.2cos.(1:9)]
        q, p = eachcol(both)
        whole = solve(; RUN..., data = (; q, p), view = :qp)
        lattice = Lattice(; CHAIN...)
        @test solve(setstate!(copy(lattice), q, p); method = :sb3a, dt = 0.1, time = 5,
                    view = :qp)["p"] == whole["p"]
        stepper = Stepper(lattice, :sb3a)
        for _ in 1:10
            step!(stepper, q, p, 0.1, 5)
        end
        @test (q, p) == (whole["q"], whole["p"]) == state(lattice)
        r = diff([0; q; 0])
        @test energy(lattice) ≈ sum(p .^ 2) / 2 + sum(r .^ 2 / 2 + r .^ 4 / 4)
        @test_throws DimensionMismatch step!(stepper, zeros(8), zeros(8), 0.1)
        @test_throws ArgumentError step!(stepper, view(zeros(18), 1:2:18), p, 0.1)
    end

    @testset "the sorted norm" begin
        @test sorted_norm([1, -12, 2, 5], 0.5) == 13
        @test sorted_error([3, 0.5], [2.5, 0.5], 0.5; background = 0.5) == 0.25
    end

    @testset "a method in Julia" begin
        @test !any(finding -> finding.verdict == :fail, check(VERLET))
        boastful = Integrator(name = "boastful", order = 2) do frame, dt
            kick!(frame, dt)
            drift!(frame, dt)
        end
        @test "order" in [finding.name for finding in check(boastful) if finding.verdict == :fail]

        reference = Reference(Lattice(data = :PureS), 10; regions = [:whole])
        coarse, fine = (score(reference, VERLET, dt)[:whole, :a].error for dt in (0.02, 0.01))
        @test coarse / fine ≈ 4 rtol = 0.01
        @test benchmark(Lattice(data = :PureS), :sv2symp, 10, 0.01;
                        regions = [:whole])[:whole, :a].error ≈ fine rtol = 1e-6

        hot = (; RUN..., data = :thermal, temperature = 0.5, members = 20, view = :qp)
        @test solve(; hot..., method = VERLET)["q"] ≈ solve(; hot..., method = :sv2symp)["q"]

        heun = Integrator(name = "heun-euler", order = 2, claims = [:adaptive],
                          scratch = 4) do frame, dt
            dx, dy, ex, ey = frame.scratch
            rhs!(dx, dy, frame)
            rhs!(ex, ey, frame, frame.x + dt * dx, frame.y + dt * dy)
            frame.x .+= dt / 2 .* (dx .+ ex)
            frame.y .+= dt / 2 .* (dy .+ ey)
            frame.error = abs(dt) / 2 * max(maximum(abs, dx - ex), maximum(abs, dy - ey))
        end
        @test solve(; RUN..., method = heun, dt = nothing, tol = 1e-7)["b"] ≈
              solve(; RUN...)["b"] atol = 1e-5
    end

    @testset "exceptions and warnings" begin
        @test kind_of(() -> solve(; RUN..., partcles = 3)) == :option
        @test kind_of(() -> Lattice(; CHAIN..., dt = 1)) == :option
        @test kind_of(() -> Stepper(Lattice(), :nothing)) == :unknown_name
        @test_throws "--dt" solve(; RUN..., dt = nothing)
        @test_throws ArgumentError solve(; RUN..., dt = 1im)
        @test_throws ArgumentError solve(; RUN..., data = (q = [1], p = [1, 2]))
        broken = Integrator((frame, dt) -> frame.age < 3 || error("boom");
                            name = "broken", order = 1)
        @test_throws "boom" step!(Stepper(Lattice(; CHAIN...), broken), 0.1, 10)
        @test_throws "boom" solve(; RUN..., method = broken, members = 3)
        stepper = Stepper(Lattice(; CHAIN..., data = :mode, amplitude = 1e-9), :sv2symp)
        @test_logs (:warn, r"stab") match_mode = :any step!(stepper, 1.25, 2)
    end

    @testset "Ctrl-C" begin
        Base.exit_on_sigint(false)
        function interrupted(body)
            sender = run(`sh -c "sleep 0.5; kill -INT $(getpid())"`; wait = false)
            try
                body()
            catch error
                return error isa InterruptException
            finally
                wait(sender)
            end
        end
        stepper = Stepper(Lattice(; CHAIN..., data = :mode), :sb3a)
        advance!(stepper, 1.0, 0.1)
        @test interrupted(() -> advance!(stepper, 1e12, 0.1))
        @test 1 < time(stepper.lattice) < 1e12

        saved = tempname()
        long(; more...) = solve(; RUN..., method = VERLET, time = 1e12, more...)
        long(time = 1.0, checkpoint = tempname())
        @test interrupted(() -> long(time = 1e12, checkpoint = saved))
        @test solve(resume = saved, method = VERLET, until = "q_5=0").summary.event_time > 10
        Base.exit_on_sigint(true)
    end

    @testset "objects are freed in any order" begin
        for order in ((1, 2), (2, 1))
            stepper = Stepper(Lattice(; CHAIN...), :sb3a)
            foreach(i -> finalize((stepper.handle, stepper.lattice.handle)[i]), order)
            @test kind_of(() -> step!(stepper, 0.1)) == :argument
        end
        stepper = Stepper(Lattice(; CHAIN..., data = :kick),
                          Integrator(leapfrog; name = string("own", 1), order = 2, history = 1))
        GC.gc()
        step!(stepper, 0.125, 8)
        @test time(stepper.lattice) == 1
        @test_throws ArgumentError deepcopy(stepper)
    end
end
