# Methods for marked groups. Each gives way to the next if HugeGrp cannot do the job.

InstallGlobalFunction(UseHugeGrp, function(G, rest...)
  local options, given;
  options := HUGEGRP.Options("UseHugeGrp", rest, HUGEGRP.MethodOption);
  if not IsGroup(G) then
    HUGEGRP.Error(options, "<G> must be a group, not ", HUGEGRP.Describe(G));
  fi;
  given := ShallowCopy(Concatenation(rest, [rec()])[1]);
  if IsBound(given.size) then
    HUGEGRP.StoreChain(G, HUGEGRP.NewChain(HUGEGRP.OptionsOfChain(options), G));
    HUGEGRP.SetStoredBound(G, 0);
    SetSize(G, given.size);
  fi;
  HUGEGRP.MeetErrorBound(options, G);
  return HUGEGRP.MarkWhole(G, HUGEGRP.Without(given, "size"));
end);

# As HUGEGRP.Mark, for a group that has its generators.
HUGEGRP.MarkWhole := function(G, given)
  # Such a group is left to GAP, whose membership test lists all elements unless it knows the group to be finite.
  if IsCyclotomicMatrixGroup(G) and HUGEGRP.IsTiny(G) then
    SetIsFinite(G, true);
  fi;
  return HUGEGRP.Mark(G, given);
end;

HUGEGRP.WithSize := {options, size} -> HUGEGRP.WithEntry(options, "size", size);

# Gives a subgroup that HugeGrp has found, and whose size is known, its chain. That needs no test.
HUGEGRP.ChainFromSize := function(options, G)
  local chain;
  chain := HUGEGRP.NewChain(HUGEGRP.WithSize(options, Size(G)), G);
  HUGEGRP.KeepChain(options, G, chain!.ambient, chain!.handle);
  return HUGEGRP_Chain(G);
end;

# A refusal is slow, so it is remembered. It is told again to each other call of the user.
HUGEGRP.RecallRefusal := function(caller, G)
  local declined, name;
  declined := G!.HUGEGRP_declined;
  if declined.refusal = fail then
    return;
  fi;
  name := HUGEGRP.UsersCall(caller);
  if declined.toldTo <> name then
    declined.toldTo := name;
    HUGEGRP.UnlessDeclined(HUGEGRP.OptionsOfMark(caller, G), options -> HUGEGRP.Refuse(options, declined.refusal));
  fi;
end;

# Gives `G` its chain, if that can be done.
HUGEGRP.AttachChain := function(caller, G)
  local outcome;
  if HUGEGRP.HasDirectMethod(caller, G) then
    return false;
  elif HasHUGEGRP_Chain(G) and not IsPermGroup(G) then
    return true;
  elif HUGEGRP.IsLeftToGap(G) or (HasIsFinite(G) and not IsFinite(G))
      or (caller in ["in", "Random"] and HasStabChainMutable(G) and not HasHUGEGRP_Chain(G)) then
    return false;
  elif not HasHUGEGRP_Chain(G) and IsBound(G!.HUGEGRP_declined) then
    HUGEGRP.RecallRefusal(caller, G);
  elif not HasHUGEGRP_Chain(G) then
    outcome := HUGEGRP.UnlessDeclined(HUGEGRP.OptionsOfChain(HUGEGRP.OptionsOfMark(caller, G)), function(options)
      if IsBound(G!.HUGEGRP_isResult) and HasSize(G) then
        return HUGEGRP.ChainFromSize(options, G);
      fi;
      return HUGEGRP.NewChain(options, G);
    end);
    if IsEmpty(outcome) then
      G!.HUGEGRP_declined := rec(toldTo := HUGEGRP.UsersCall(caller), refusal := HUGEGRP.Declined.refusal);
    elif not HasHUGEGRP_Chain(G) then
      HUGEGRP.StoreChain(G, outcome[1]);
    fi;
  fi;
  return HasHUGEGRP_Chain(G);
end;

HUGEGRP.InstallChainMethods(HUGEGRP.IsMarked, HUGEGRP.AttachChain);

# GAP compares the element with a preimage under its nice monomorphism, or with a product.
InstallMethod(\in, "for a matrix group that keeps its holding", IsElmsColls,
              [IsMultiplicativeElementWithInverse, IsMatrixGroup and HUGEGRP_KeepsHolding], HUGEGRP.Rank, function(x, G)
  local model, held;
  model := G;
  if HasNiceMonomorphism(G) then
    model := Source(NiceMonomorphism(G));
  fi;
  held := HUGEGRP.HeldLike(model, x);
  if IsIdenticalObj(held, x) then
    TryNextMethod();
  fi;
  return held in G;
end);

# GAP's own test fails over an AlgebraicExtension, for a group that knows its size or an element from another field.
InstallMethod(\in, "for a group from HugeGrp over an algebraic extension", [IsObject, IsMatrixGroup and HUGEGRP_KeepsHolding and HasSize],
              2 * SUM_FLAGS - 1, function(x, G)
  if IsFFEMatrixGroup(G) or HasHUGEGRP_HandOver(G) or not IsFinite(G) or not IsAlgebraicElement(HUGEGRP.RowsOf(One(G))[1][1]) then
    TryNextMethod();
  elif not HasHUGEGRP_Chain(G) then
    HUGEGRP.ChainFromSize(HUGEGRP.PlainOptions("in"), G);
  fi;
  return x in HUGEGRP.StructureOf(G);
end);

# At a moderate degree GAP finds the chain of one permutation sooner than the kernel has tested its own.
InstallMethod(Size, "for a marked group of one permutation", [IsPermGroup and HUGEGRP.IsMarked and HasGeneratorsOfGroup], 2 * HUGEGRP.Rank,
function(G)
  if Length(GeneratorsOfGroup(G)) <> 1 or HasHUGEGRP_Chain(G) or LargestMovedPoint(G) > 16 * HUGEGRP.Small.degree then
    TryNextMethod();
  fi;
  return Order(G.1);
end);

HUGEGRP.InstallHandOver(CentralizerOp, IsCollsElms, [IsGroup, IsMultiplicativeElementWithInverse],
                        {options, G, x} -> HUGEGRP.AsSubgroup(options, G, HUGEGRP.Centralizer(options, G, x)));

HUGEGRP.HandedOverConjugator := function(options, G, x, y)
  if HUGEGRP.AreSame(x, y) then
    return One(G);
  fi;
  return HUGEGRP.Conjugator(options, G, x, y);
end;

HUGEGRP.InstallHandOver(IsConjugate, IsCollsElmsElms, [IsGroup, IsMultiplicativeElementWithInverse, IsMultiplicativeElementWithInverse],
                        {options, G, x, y} -> HUGEGRP.HandedOverConjugator(options, G, x, y) <> fail);

InstallMethod(IsFinite, "handed over to HugeGrp", [IsMatrixGroup and HUGEGRP.IsMarked], HUGEGRP.Rank, function(G)
  if not HUGEGRP.HasCharacteristicZero(G) then
    TryNextMethod();
  elif HUGEGRP.IsTiny(G) then
    return true;
  elif not HUGEGRP.AttachChain("IsFinite", G) and not HasSize(G) then
    TryNextMethod();
  fi;
  return IsInt(Size(G));
end);

HUGEGRP.HandedOverPermRep := function(options, G)
  local map;
  if IsMatrixGroup(G) and HUGEGRP.Small.degree > 0 and HUGEGRP.GapImage(G) <> fail then
    HUGEGRP.Decline(options, "GAP has a map already");
  fi;
  map := HUGEGRP.PermRep(options, G, G);
  HUGEGRP.Mark(Range(map), HUGEGRP.DerivedMark(G));
  return map;
end;

Perform([IsMatrixGroup, IsHugePermCollection], function(kind)
  HUGEGRP.InstallHandOver(NiceMonomorphism, ReturnTrue, [IsGroup and kind], HUGEGRP.HandedOverPermRep);
  HUGEGRP.InstallHandOver(IsomorphismPermGroup, ReturnTrue, [IsGroup and kind], function(options, G)
    if HasNiceMonomorphism(G) and HUGEGRP_IsPermRep(NiceMonomorphism(G)) and IsIdenticalObj(Source(NiceMonomorphism(G)), G) then
      return NiceMonomorphism(G);
    fi;
    return HUGEGRP.HandedOverPermRep(options, G);
  end);
end);

# A guess at the order of the last derived subgroup, which stores nothing in `G`.
HUGEGRP.ResiduumOrder := function(options, G)
  local group, order, last, derived;
  options := HUGEGRP.WithEntry(HUGEGRP.WithBits(options, 2), "isOptional", true);
  group := HUGEGRP.Ambient(options, G, []).group;
  order := infinity;
  repeat
    last := order;
    derived := HUGEGRP.Call(HUGEGRP.Step(options), "derived_subgroup", group)[2];
    group := HUGEGRP.Call(options, "group", derived);
    order := HUGEGRP.Call(options, "order", derived);
  until order = 1 or order >= last;
  return order;
end;

# Whether the images of the basis serve better than a search for the shortest orbits. A backtrack in a large perfect group needs those.
HUGEGRP.HasCheapImage := function(G)
  return HUGEGRP.HasShortBasisOrbits(G, HUGEGRP.Small.vectors / 8)
         or (IsFFEMatrixGroup(G) and DimensionOfMatrixGroup(G) <= 16 and HUGEGRP.HasShortBasisOrbits(G, HUGEGRP.Small.vectors)
             and ForAny(HUGEGRP.Attempt("NiceMonomorphism", [G], HUGEGRP.ResiduumOrder), order -> order <= 4 * HUGEGRP.Small.vectors));
end;

# GAP's action on the images of the basis, if that is the quickest map and `G` has none to share; or fail.
HUGEGRP.BasisAction := function(G)
  local map;
  if HasNiceMonomorphism(G) or HUGEGRP.HasFewVectors(G) or HUGEGRP.HasHeadStart(G) or not HUGEGRP.HasCheapImage(G) then
    return fail;
  fi;
  SetIsFinite(G, true);
  map := SparseActionHomomorphism(G, List(One(G)), OnRight);
  SetIsInjective(map, true);
  SetNiceMonomorphism(G, map);
  # GAP passes on the size.
  HUGEGRP.SetStoredBound(Range(map), HUGEGRP.StoredBound(G));
  HUGEGRP.Mark(Range(map), HUGEGRP.DerivedMark(G));
  return map;
end;

Perform([NiceMonomorphism, IsomorphismPermGroup], function(attribute)
  InstallOtherMethod(attribute, "for a marked matrix group, on the images of the basis", [IsMatrixGroup and HUGEGRP.IsMarked],
                     2 * HUGEGRP.Rank, function(G)
    local map;
    map := HUGEGRP.BasisAction(G);
    if map = fail then
      TryNextMethod();
    fi;
    return map;
  end);
end);

InstallTrueMethod(IsHandledByNiceMonomorphism, HUGEGRP.IsMarked and IsHugePermCollection);

# GAP's methods go on from a stored chain, also when they want another base.
HUGEGRP.StoreGapChain := function(G)
  if not HasStabChainMutable(G) and HUGEGRP.AttachChain("StabChain", G) then
    SetStabChainMutable(G, HugeGapStabChain(HUGEGRP.StructureOf(G)));
    # A later chain is checked against the size, since GAP also stores chains that are incomplete.
    Size(G);
  fi;
  return HasStabChainMutable(G);
end;

InstallMethod(StabChainMutable, "handed over to HugeGrp", [IsPermGroup and HUGEGRP.IsMarked], HUGEGRP.Rank, function(G)
  if not HUGEGRP.StoreGapChain(G) then
    TryNextMethod();
  fi;
  return StabChainMutable(G);
end);

InstallMethod(StabChainOp, "handed over to HugeGrp", [IsPermGroup and HUGEGRP.IsMarked, IsRecord], HUGEGRP.Rank, function(G, _)
  HUGEGRP.StoreGapChain(G);
  TryNextMethod();
end);
