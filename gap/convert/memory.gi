# Elements with memory. A result gets its own from a straight line program in the generators.

# What WithMemory needs, if all `generators` have one memory; or fail.
HUGEGRP.MemoryOf := function(generators)
  if IsEmpty(generators) or not ForAll(generators, x -> IsObjWithMemory(x) and IsIdenticalObj(x!.slp, generators[1]!.slp)) then
    return fail;
  fi;
  return rec(generators := generators);
end;

# `x` with its way from the generators in their memory; or without, if it is no member or no program is in reach.
HUGEGRP.WithMemory := function(options, memory, x)
  local program, shadow;
  program := HUGEGRP.UnlessDeclined(HUGEGRP.WithEntry(HUGEGRP.Without(HUGEGRP.Step(options), "size"), "isOptional", true),
                                    function(step)
    if not IsBound(memory.chain) or (memory.chain <> fail and not HUGEGRP_IS_ALIVE(memory.chain!.handle)) then
      # A refusal is remembered, and a program is right whatever the bound.
      memory.chain := fail;
      memory.chain := HUGEGRP.NewChain(HUGEGRP.WithBits(step, HUGEGRP.DefaultBits), List(memory.generators, StripMemory));
    fi;
    return HUGEGRP.UnlessFail(memory.chain, chain -> HUGEGRP.ProgramFor(step, chain, x));
  end);
  if IsEmpty(program) or program[1] = fail then
    return x;
  fi;
  # On the identity permutation the program costs nothing but its entries in the memory.
  shadow := ResultOfStraightLineProgram(program[1], List(memory.generators, generator -> CopyMemory(generator, ())));
  x := GeneratorsWithMemory([x])[1];
  x!.slp := shadow!.slp;
  x!.n := shadow!.n;
  return x;
end;

# A marked group keeps the chain for its programs.
HUGEGRP.MemoryOfGroup := function(G)
  if not HasGeneratorsOfGroup(G) then
    return fail;
  elif not HasHUGEGRP_HandOver(G) then
    return HUGEGRP.MemoryOf(GeneratorsOfGroup(G));
  elif not IsBound(G!.HUGEGRP_memory) then
    G!.HUGEGRP_memory := HUGEGRP.MemoryOf(GeneratorsOfGroup(G));
  fi;
  return G!.HUGEGRP_memory;
end;
