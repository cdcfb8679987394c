# Local subgroups of marked groups. Centralizers lead down from a large group, until a small permutation image takes over.

# Whether a permutation image of `G` is likely to be dearer than doing without.
HUGEGRP.IsLarge := function(options, G)
  if (IsPermGroup(G) and LargestMovedPoint(G) <= 2 ^ 16) or not HUGEGRP.AttachChain(options.caller, G) then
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

HUGEGRP.Centralizes := {G, x} -> ForAll(GeneratorsOfGroup(G), g -> g * x = x * g);

HUGEGRP.CentralizerOfSubgroup := function(options, G, H)
  local step, C, elements, x;
  HUGEGRP.RequireLarge(options, G);
  step := HUGEGRP.Steps(options);
  C := G;
  # Random elements have smaller centralizers than most generators, and leave less to do.
  elements := List([1 .. Minimum(2, Length(GeneratorsOfGroup(H)) - 1)], _ -> PseudoRandom(H));
  for x in Concatenation(elements, GeneratorsOfGroup(H)) do
    if not HUGEGRP.Centralizes(C, x) then
      C := HUGEGRP.Centralizer(step(), C, x);
    fi;
  od;
  return HUGEGRP.Result(options, G, GeneratorsOfGroup(C), Size(C));
end;

HUGEGRP.InstallHandOver(CentralizerOp, IsIdenticalObj, [IsGroup, IsGroup], HUGEGRP.CentralizerOfSubgroup);

HUGEGRP.InstallHandOver(Centre, ReturnTrue, [IsGroup], {options, G} -> HUGEGRP.CentralizerOfSubgroup(options, G, G));

# Some elements of `G` whose orders are powers of `p`, the largest first.
HUGEGRP.PrimeElements := function(G, p)
  local elements, tries, x, order;
  elements := [];
  tries := 40 + Minimum(4 * p, 2000);
  while tries > 0 and Length(elements) < 8 do
    tries := tries - 1;
    x := Random(G);
    order := Order(x);
    if order mod p = 0 then
      Add(elements, [p ^ PValuation(order, p), x ^ (order / p ^ PValuation(order, p))]);
    fi;
  od;
  SortBy(elements, pair -> -pair[1]);
  return elements;
end;

# A Sylow subgroup lies in the centralizer of each element of its centre, and powers of large `p`-elements are often such.
HUGEGRP.InstallHandOver(SylowSubgroupOp, ReturnTrue, [IsGroup, IsPosInt], function(options, G, p)
  local step, size, H, elements, smaller, pair, z;
  HUGEGRP.RequireLarge(options, G);
  step := HUGEGRP.Steps(options);
  size := p ^ PValuation(Size(G), p);
  if size = 1 then
    return HUGEGRP.Result(options, G, [], 1);
  fi;
  H := G;
  while Size(H) > size and HUGEGRP.IsLarge(options, H) do
    elements := HUGEGRP.PrimeElements(H, p);
    if not IsEmpty(elements) and elements[1][1] = size then
      return HUGEGRP.Result(options, G, [elements[1][2]], size);
    fi;
    smaller := fail;
    for pair in elements do
      z := pair[2] ^ (pair[1] / p);
      if smaller = fail and not HUGEGRP.Centralizes(H, z) then
        smaller := First([HUGEGRP.Centralizer(step(), H, z)], C -> Size(C) mod size = 0);
      fi;
    od;
    if smaller = fail then
      break;
    fi;
    H := HUGEGRP.AsSubgroup(G, smaller);
  od;
  if Size(H) > size then
    smaller := HUGEGRP.PermRep(step(), H, fail);
    H := Group(List(SmallGeneratingSet(SylowSubgroup(Range(smaller), p)), x -> PreImagesRepresentative(smaller, x)));
  fi;
  return HUGEGRP.Result(options, G, GeneratorsOfGroup(H), size);
end);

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

HUGEGRP.InstallHandOver(NormalizerOp, IsIdenticalObj, [IsGroup, IsGroup], function(options, G, H)
  local generators;
  generators := Filtered(GeneratorsOfGroup(H), x -> not IsOne(x));
  if Length(generators) > 1 and IsAbelian(H) and Size(HUGEGRP.MarkedLike(G, H)) = Lcm(List(generators, Order)) then
    generators := [First(List([1 .. 100], _ -> PseudoRandom(H)), x -> Order(x) = Lcm(List(generators, Order)))];
  fi;
  if Length(generators) <> 1 or generators[1] = fail then
    HUGEGRP.Error(options, "the subgroup is not cyclic");
  fi;
  HUGEGRP.RequireLarge(options, G);
  return HUGEGRP.CyclicNormalizer(options, G, generators[1]);
end);
