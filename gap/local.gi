# Centres, centralizers and normalizers of cyclic subgroups in marked groups.

HUGEGRP.HasSmallImage := G -> HasNiceMonomorphism(G) and HUGEGRP_IsPermRep(NiceMonomorphism(G))
                              and LargestMovedPoint(Range(NiceMonomorphism(G))) < HUGEGRP.Small.orbit;

# Whether a permutation image of `G` is likely to be dearer than doing without.
HUGEGRP.IsLarge := function(options, G)
  if (IsPermGroup(G) and LargestMovedPoint(G) <= 2 ^ 16) or HUGEGRP.HasSmallImage(G) or not HUGEGRP.AttachChain(options.caller, G) then
    return false;
  fi;
  return IsPermGroup(G) or IsHugePermCollection(G) or IsHugeCompositionTree(HUGEGRP.ChainOf(G))
         or MaximumList(HugeOrbitLengths(HUGEGRP.ChainOf(G)), 0) > HUGEGRP.Small.orbit;
end;

HUGEGRP.RequireLarge := function(options, G)
  if not HUGEGRP.IsLarge(options, G) then
    HUGEGRP.Error(options, "GAP's method is as good in a permutation image");
  fi;
end;

# The subgroup of `G` with these generators and this order, which rests on the steps under `options`.
HUGEGRP.Result := function(options, G, generators, size)
  local subgroup;
  subgroup := GroupWithGenerators(generators, One(G));
  SetSize(subgroup, size);
  HUGEGRP.SetStoredBound(subgroup, HUGEGRP.DoubtOf(options.errorBound));
  return HUGEGRP.AsSubgroup(G, subgroup);
end;

# The same for the last of those steps, `H`, whose chain it keeps.
HUGEGRP.ResultLike := function(options, G, H)
  local subgroup;
  subgroup := HUGEGRP.Result(options, G, GeneratorsOfGroup(H), Size(H));
  if HUGEGRP.HasLiveChain(H) then
    HUGEGRP.KeepChain(options, subgroup, HUGEGRP_Chain(H)!.ambient, HUGEGRP_Chain(H)!.handle);
  fi;
  return subgroup;
end;

HUGEGRP.Centralizes := {G, x} -> ForAll(GeneratorsOfGroup(G), g -> g * x = x * g);

HUGEGRP.CentralizerBySteps := function(step, G, H)
  local C, elements, x;
  C := G;
  # Random elements have smaller centralizers than most generators, and leave less to do.
  elements := List([1 .. Minimum(2, Length(GeneratorsOfGroup(H)) - 1)], _ -> PseudoRandom(H));
  for x in Concatenation(elements, GeneratorsOfGroup(H)) do
    if not HUGEGRP.Centralizes(C, x) then
      C := HUGEGRP.Centralizer(step(), C, x);
    fi;
  od;
  return C;
end;

HUGEGRP.CentralizerOfSubgroup := function(options, G, H)
  HUGEGRP.RequireLarge(options, G);
  return HUGEGRP.ResultLike(options, G, HUGEGRP.CentralizerBySteps(HUGEGRP.Steps(options), G, H));
end;

HUGEGRP.InstallHandOver(CentralizerOp, IsIdenticalObj, [IsGroup, IsGroup], HUGEGRP.CentralizerOfSubgroup);

HUGEGRP.InstallHandOver(Centre, ReturnTrue, [IsGroup], {options, G} -> HUGEGRP.CentralizerOfSubgroup(options, G, G));

# The normalizer of <x> has an element for each exponent that keeps `x` in its class. These are a subgroup of the units.
HUGEGRP.CyclicNormalizer := function(options, G, x)
  local step, order, C, ambient, classes, generators, kept, refuted, units, multiples, k, found;
  step := HUGEGRP.Steps(options);
  order := Order(x);
  if order > 10 ^ 5 then
    HUGEGRP.Error(options, "there are too many exponents");
  fi;
  C := HUGEGRP.Centralizer(step(), G, x);
  ambient := HUGEGRP.Ambient(options, G, [x]);
  classes := HUGEGRP.Classes(options, G, ambient, "<x>", [x]);
  generators := ShallowCopy(GeneratorsOfGroup(C));
  kept := [1];
  refuted := [];
  units := Filtered(PrimeResidues(order), k -> k > 1 and IsPrimePowerInt(OrderMod(k, order)));
  SortBy(units, k -> OrderMod(k, order));
  for k in units do
    multiples := Set(ListX([1 .. OrderMod(k, order)], kept, {e, a} -> PowerModInt(k, e, order) * a mod order));
    if Length(multiples) > Length(kept) and Size(G) / Size(C) mod Length(multiples) = 0 and ForAll(refuted, a -> not a in multiples) then
      found := HUGEGRP.Identify(step(), ambient, classes, [x], x ^ k);
      if found = fail then
        Add(refuted, k);
      else
        Add(generators, ambient.gap(options, found[2]));
        kept := multiples;
      fi;
    fi;
  od;
  HUGEGRP_RELEASE(classes);
  return HUGEGRP.Result(options, G, generators, Size(C) * Length(kept));
end;

# A generator of `H`, or fail if it is trivial or not seen to be cyclic.
HUGEGRP.CyclicGenerator := function(G, H)
  local generators, order;
  generators := Filtered(GeneratorsOfGroup(H), x -> not IsOne(x));
  if Length(generators) <= 1 then
    return First(generators, ReturnTrue);
  elif not IsAbelian(H) or ForAny(generators, x -> Order(x) = infinity) then
    return fail;
  fi;
  order := Lcm(List(generators, Order));
  if HUGEGRP.SizeLike(G, H) <> order then
    return fail;
  fi;
  return First(List([1 .. 100], _ -> PseudoRandom(H)), x -> Order(x) = order);
end;
