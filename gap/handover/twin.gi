# Marked groups of matrix objects, or of elements with memory. Many of GAP's functions fail on those, so the work is done in a twin
# of lists or bare permutations, and the results are carried back.

# The twin of `G`, or fail if it needs none.
HUGEGRP.TwinOf := function(G)
  local generators, one;
  if IsBound(G!.HUGEGRP_twin) then
    return G!.HUGEGRP_twin;
  elif not HasGeneratorsOfGroup(G) then
    return fail;
  fi;
  G!.HUGEGRP_twin := fail;
  generators := Concatenation(GeneratorsOfGroup(G), [One(G)]);
  if ForAny(generators, x -> IsObjWithMemory(x) or (IsMatrixGroup(G) and HUGEGRP.IsOwnKind(x))) then
    generators := List(generators, HUGEGRP.AsLists);
    one := Remove(generators);
    G!.HUGEGRP_twin := HUGEGRP.CopyOfGroup(G, generators, one);
  fi;
  return G!.HUGEGRP_twin;
end;

# The `value` of an operation on the twin of `G`, as one for `G` itself.
HUGEGRP.FromTwin := function(G, value)
  local back, class;
  back := x -> HUGEGRP.FromTwin(G, x);
  if IsElmsColls(FamilyObj(value), FamilyObj(G)) then
    return HUGEGRP.HeldAsMember(G, value);
  elif IsIdenticalObj(value, HUGEGRP.TwinOf(G)) then
    return G;
  elif IsGroup(value) then
    return HUGEGRP.GroupFromTwin(G, value);
  elif IsConjugacyClassGroupRep(value) then
    class := ConjugacyClass(G, back(Representative(value)));
    SetSize(class, Size(value));
    return class;
  elif IsList(value) then
    return List(value, back);
  fi;
  return value;
end;

HUGEGRP.HeldAsMember := function(G, x)
  if IsMatrixGroup(G) then
    x := HUGEGRP.Held(HUGEGRP.HoldingOfGroup(G), x);
  fi;
  if HUGEGRP.MemoryOfGroup(G) = fail then
    return x;
  fi;
  return HUGEGRP.WithMemory(HUGEGRP.OptionsOfMark("HugeGrp", G), HUGEGRP.MemoryOfGroup(G), x);
end;

HUGEGRP.GroupFromTwin := function(G, H)
  local group, attribute;
  if not HasHUGEGRP_HandOver(H) then
    HUGEGRP.MarkWhole(H, HUGEGRP.DerivedMark(G));
  fi;
  group := HUGEGRP.CopyOfGroup(H, List(GeneratorsOfGroup(H), x -> HUGEGRP.HeldAsMember(G, x)), One(G));
  for attribute in [IsCommutative, IsPGroup, PrimePGroup] do
    if Tester(attribute)(H) then
      Setter(attribute)(group, attribute(H));
    fi;
  od;
  if HasParent(H) and IsIdenticalObj(Parent(H), HUGEGRP.TwinOf(G)) then
    SetParent(group, G);
  fi;
  group!.HUGEGRP_twin := H;
  return group;
end;

InstallMethod(Size, "for a marked group, by its twin", [HUGEGRP.IsMarked], 2 * HUGEGRP.Rank, function(G)
  local size;
  if HUGEGRP.TwinOf(G) = fail then
    TryNextMethod();
  fi;
  size := Size(HUGEGRP.TwinOf(G));
  HUGEGRP.SetStoredBound(G, HUGEGRP.StoredBound(HUGEGRP.TwinOf(G)));
  return size;
end);

InstallMethod(\in, "for a group that keeps its holding, by its twin", IsElmsColls, [IsObject, IsGroup and HUGEGRP_KeepsHolding],
              3 * SUM_FLAGS, function(x, G)
  if HUGEGRP.TwinOf(G) = fail then
    TryNextMethod();
  fi;
  return HUGEGRP.AsLists(x) in HUGEGRP.TwinOf(G);
end);

InstallMethodWithRandomSource(Random, "for a random source and a marked group, by its twin", [IsRandomSource, HUGEGRP.IsMarked],
                              2 * HUGEGRP.Rank, function(source, G)
  if HUGEGRP.TwinOf(G) = fail then
    TryNextMethod();
  fi;
  return HUGEGRP.HeldAsMember(G, Random(source, HUGEGRP.TwinOf(G)));
end);
