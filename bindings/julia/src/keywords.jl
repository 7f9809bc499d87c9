# Spells Julia's values as the options of a study, which the library's table lists.

const Text = Union{AbstractString, Symbol}
const Named = Union{NamedTuple, AbstractDict}

function option_for(keyword)
    name = replace(rstrip(string(keyword), '_'), "_" => "-")
    for option in listed(ABI.toda_option_at)
        unsafe_string(option.name) == name && return name, option
    end
    throw(TodaError(:option, "there is no keyword $keyword; `toda solve --help` lists the flags"))
end

word(value::Text) = string(value)
word(value::Integer) = string(value)  # a seed may have more digits than a double
word(value::Real) = string(Float64(value))
word(value::Bool) = throw(ArgumentError("only a switch is true or false"))
word(value) = throw(ArgumentError("an option takes numbers or text, not $(typeof(value))"))

is_list(value) = value isa Union{Tuple, AbstractVector}
words(value, separator) = is_list(value) ? join(map(word, value), separator) : word(value)

function spell(option, @nospecialize(value))
    kind = option.kind
    if kind == ABI.TODA_OPTION_SWITCH
        value isa Bool || throw(ArgumentError("a switch is true or false, not $(repr(value))"))
        value ? "" : C_NULL
    elseif value isa Named
        is_by_place = kind == ABI.TODA_OPTION_ITEMS && '=' ∉ unsafe_string(option.value)
        mark, within = is_by_place ? (':', ':') : ('=', ',')
        join(["$name$mark$(words(item, within))" for (name, item) in pairs(value)], ';')
    elseif kind == ABI.TODA_OPTION_RANGE && value isa AbstractUnitRange
        "$(first(value)):$(last(value))"
    elseif kind == ABI.TODA_OPTION_NUMBERS || !is_list(value)
        words(value, ',')
    elseif any(item -> item isa Real, value)  # one item, such as a bath
        words(value, ':')
    else
        join([words(item, ':') for item in value], kind == ABI.TODA_OPTION_ITEMS ? ';' : ',')
    end
end

function set_table!(study, name, @nospecialize(table::Named))
    columns = [Vector{Float64}(column) for column in values(table)]
    if isempty(columns) || !allequal(length.(columns)) || any(contains(','), string.(keys(table)))
        throw(ArgumentError("$name needs columns of one length, whose names have no comma"))
    end
    call(ABI.toda_study_set_table, study, name, join(keys(table), ','), length(columns[1]),
         reduce(vcat, columns))
end

"Gives `body` a study that has these options, and then frees it."
function with_study(body, @nospecialize(keywords))
    study = Handle(made -> call(ABI.toda_study_new, made), ABI.toda_study_free)
    try
        for (keyword, value) in keywords
            name, option = option_for(keyword)
            if name in ("data", "coefficients") && value isa Named && any(is_list, values(value))
                set_table!(study, name, value)
            elseif !isnothing(value)
                call(ABI.toda_study_set, study, name, spell(option, value))
            end
        end
        with_warnings(() -> body(study), ABI.toda_study_warnings(study))
    finally
        finalize(study)
    end
end

function hear(stage, fraction, context)::Cint
    progress = unsafe_pointer_to_objref(context)[]
    is_told = !isnothing(progress) && stage in (ABI.TODA_STAGE_SOLVING, ABI.TODA_STAGE_FINISHING)
    fails(() -> reenable_sigint(() -> is_told && progress(fraction)))
end

"Lets Ctrl-C stop what `body` does with the study. `progress` is a function, or nothing."
function hosting(body, study, progress)
    context = Ref{Any}(progress)
    host = ABI.toda_study_host(progress = @cfunction(hear, Cint, (Cint, Cdouble, Ptr{Cvoid})),
                               context = pointer_from_objref(context))
    call(ABI.toda_study_set_host, study, Ref(host))
    GC.@preserve context body()
end
