# Number fields: those within the cyclotomics, and those from AlgebraicExtension. Each is a ring as in ring.gi, and also has
#   generator     an algebraic integer, whose powers are the basis
#   polynomial    its coefficients, from the constant one up
#   description   for files: the generator of the lowest field, and the polynomial of each step up from that
# A field within the cyclotomics has its `conductor`, and the `stabilizer` of the field among the residues modulo that.

HUGEGRP.IsAlgebraicNumber := entry -> IsAlgebraicElement(entry) and HUGEGRP.IsNumber(One(FamilyObj(entry)!.baseField));

HUGEGRP.IsNumber := entry -> IsCyc(entry) or HUGEGRP.IsAlgebraicNumber(entry);

HUGEGRP.IsInBaseField := entry -> HUGEGRP.IsAlgebraicNumber(entry) and ForAll(ExtRepOfObj(entry){[2 .. FamilyObj(entry)!.deg]}, IsZero);

HUGEGRP.AreCyclotomic := rows -> ForAll(rows, row -> ForAll(row, IsCyc));

HUGEGRP.AreNumbers := rows -> ForAll(rows, row -> ForAll(row, IsCyc) or ForAll(row, HUGEGRP.IsNumber));

HUGEGRP.EncodedCyclotomic := x -> Concatenation([DenominatorCyc(x)], CoeffsCyc(x * DenominatorCyc(x), Conductor(x)));

HUGEGRP.DecodedCyclotomic := code -> CycList(code{[2 .. Length(code)]}) / code[1];

# The field of `generator`, by linear algebra on the rational vectors that `flattened` gives for its elements; it gives fail for others.
# GAP's own bases take seconds for a large conductor, and cannot be stopped at a time limit.
HUGEGRP.PowerBasis := function(options, generator, flattened)
  local ring, echelon, reduced, power, found, pivot;
  ring := rec(generator := generator, powers := []);
  echelon := [];
  # [what is left of `vector`, the coefficients of the powers that have been taken off it]
  reduced := function(vector)
    local coefficients, row;
    coefficients := ListWithIdenticalEntries(Length(ring.powers), 0);
    for row in echelon do
      if vector[row.pivot] <> 0 then
        HUGEGRP.CheckTime(options);
        AddCoeffs(coefficients, row.coefficients, vector[row.pivot]);
        vector := vector - vector[row.pivot] * row.vector;
      fi;
    od;
    return [vector, coefficients];
  end;
  power := One(generator);
  repeat
    HUGEGRP.Require(options, 32 * Length(echelon) * Length(flattened(power)), "a basis of the number field");
    found := reduced(flattened(power));
    pivot := PositionProperty(found[1], entry -> entry <> 0);
    if pivot <> fail then
      Add(echelon, rec(pivot := pivot, vector := found[1] / found[1][pivot],
                       coefficients := Concatenation(-found[2], [1]) / found[1][pivot]));
      Add(ring.powers, power);
      power := power * generator;
    fi;
  until pivot = fail;
  ring.polynomial := Concatenation(-found[2], [1]);
  ring.coefficients := function(entry)
    local found;
    if IsRat(entry) then
      return Concatenation([entry], ListWithIdenticalEntries(Length(ring.powers) - 1, 0));
    fi;
    found := HUGEGRP.UnlessFail(flattened(entry), reduced);
    if found = fail and HUGEGRP.IsInBaseField(entry) then
      return ring.coefficients(ExtRepOfObj(entry)[1]);
    elif found = fail or not IsZero(found[1]) then
      return fail;
    fi;
    return found[2];
  end;
  # The ring outlives the call, and its time limit.
  options := HUGEGRP.Without(options, "clock");
  return ring;
end;

HUGEGRP.WithRingHandle := function(options, ring)
  if not IsBound(ring.handle) or not HUGEGRP_IS_ALIVE(ring.handle) then
    # A minimal polynomial of a cyclotomic is irreducible, but AlgebraicExtensionNC takes any.
    ring.handle := HUGEGRP.Call(options, "number_field", ring.polynomial{[1 .. Length(ring.powers)]}, IsBound(ring.conductor));
  fi;
  return ring;
end;

# The residues modulo `conductor` whose automorphisms fix the cyclotomics `numbers`.
HUGEGRP.GaloisStabilizer := {options, numbers, conductor} -> Filtered(PrimeResidues(conductor), function(residue)
  HUGEGRP.CheckTime(options);
  return ForAll(numbers, x -> GaloisCyc(x, residue) = x);
end);

# The field of the cyclotomic integer `generator`.
HUGEGRP.CyclotomicField := function(options, generator)
  local conductor, ring;
  conductor := Conductor(generator);
  ring := HUGEGRP.PowerBasis(options, generator, function(x)
    if not IsCyc(x) or conductor mod Conductor(x) <> 0 then
      return fail;
    fi;
    return CoeffsCyc(x, conductor);
  end);
  ring.conductor := conductor;
  ring.stabilizer := HUGEGRP.GaloisStabilizer(options, [generator], conductor);
  ring.description := [HUGEGRP.EncodedCyclotomic(generator)];
  if conductor = 1 then
    ring.name := "Rationals";
  elif Length(ring.stabilizer) = 1 then
    ring.name := Concatenation("CF(", String(conductor), ")");
  else
    ring.name := Concatenation("a subfield of CF(", String(conductor), ") of degree ", String(Length(ring.powers)));
  fi;
  return HUGEGRP.WithRingHandle(options, ring);
end;

# The least field that holds the cyclotomics `numbers`. The Gaussian period for its conductor generates it.
HUGEGRP.CyclotomicFieldOf := function(options, numbers)
  local conductor, period, residue;
  numbers := Set(Filtered(numbers, x -> not IsRat(x)));
  conductor := Conductor(Concatenation([1], numbers));
  period := ListWithIdenticalEntries(conductor, 0);
  for residue in HUGEGRP.GaloisStabilizer(options, numbers, conductor) do
    period[residue + 1] := 1;
  od;
  return HUGEGRP.CyclotomicField(options, CycList(period));
end;

# The last field from AlgebraicExtension that was used with each description, which loaded files take.
HUGEGRP.KnownNumberFields := rec();

HUGEGRP.EncodedNumber := function(ring, entry)
  local coefficients, denominator;
  coefficients := ring.coefficients(entry);
  denominator := Lcm(List(coefficients, DenominatorRat));
  return Concatenation([denominator], denominator * coefficients);
end;

HUGEGRP.DecodedNumber := {ring, code} -> HUGEGRP.RingElement(ring, code{[2 .. Length(code)]} / code[1]);

HUGEGRP.NewAlgebraicField := function(options, family)
  local base, description, degree, flattened, shift, ring;
  if IsCyc(One(family!.baseField)) then
    base := HUGEGRP.CyclotomicFieldOf(options, GeneratorsOfField(family!.baseField));
  else
    base := HUGEGRP.AlgebraicField(options, FamilyObj(One(family!.baseField)));
  fi;
  description := Concatenation(base.description, [List(family!.polCoeffs, c -> HUGEGRP.EncodedNumber(base, c))]);
  degree := family!.deg * Length(base.powers);
  flattened := function(x)
    local parts;
    if HUGEGRP.IsAlgebraicNumber(x) and (IsIdenticalObj(FamilyObj(x), family)
        or HUGEGRP.AlgebraicField(HUGEGRP.PlainOptions("HugeGrp"), FamilyObj(x)).description = description) then
      parts := List(ExtRepOfObj(x), base.coefficients);
    else
      parts := [base.coefficients(x), ListWithIdenticalEntries(degree - Length(base.powers), 0)];
    fi;
    if fail in parts then
      return fail;
    fi;
    return Concatenation(parts);
  end;
  # This choice of a generator is part of the file format.
  shift := 0;
  repeat
    ring := HUGEGRP.PowerBasis(options, RootOfDefiningPolynomial(family!.wholeField) + shift * base.generator, flattened);
    shift := shift + 1;
  until Length(ring.powers) = degree or shift > degree ^ 2;
  if Length(ring.powers) < degree then
    HUGEGRP.Error(options, "the polynomial of a number field must be irreducible");
  fi;
  ring := HUGEGRP.PowerBasis(options, ring.generator * Lcm(List(ring.polynomial, DenominatorRat)), flattened);
  ring.gap := family!.wholeField;
  ring.description := description;
  ring.name := HUGEGRP.NameOfRing(ring.gap);
  return ring;
end;

# The field of the algebraic numbers in `family`.
HUGEGRP.AlgebraicField := function(options, family)
  if not IsBound(family!.HUGEGRP_field) then
    family!.HUGEGRP_field := HUGEGRP.NewAlgebraicField(options, family);
  fi;
  return HUGEGRP.WithRingHandle(options, family!.HUGEGRP_field);
end;

HUGEGRP.DescribedNumberField := function(options, description)
  local name, base, coefficients, field;
  name := HexSHA256(String(description));
  if Length(description) = 1 then
    return HUGEGRP.CyclotomicField(options, HUGEGRP.DecodedCyclotomic(description[1]));
  elif not IsBound(HUGEGRP.KnownNumberFields.(name)) then
    base := HUGEGRP.DescribedNumberField(options, description{[1 .. Length(description) - 1]});
    coefficients := List(Last(description), code -> HUGEGRP.DecodedNumber(base, code));
    if IsBound(base.gap) then
      field := base.gap;
    else
      field := Field([base.generator]);
    fi;
    field := AlgebraicExtensionNC(field, UnivariatePolynomial(field, coefficients));
    HUGEGRP.KnownNumberFields.(name) := HUGEGRP.AlgebraicField(options, FamilyObj(One(field)));
  fi;
  return HUGEGRP.WithRingHandle(options, HUGEGRP.KnownNumberFields.(name));
end;

HUGEGRP.IrrationalEntries := {options, matrices} -> Concatenation(List(Concatenation(matrices), function(row)
  HUGEGRP.CheckTime(options);
  if ForAll(row, IsRat) then
    return [];
  fi;
  return Filtered(row, entry -> not IsRat(entry));
end));

# The fields from AlgebraicExtension that `entries` come from, the largest first.
HUGEGRP.AlgebraicFieldsOf := function(options, entries)
  local families, entry, fields;
  families := [];
  for entry in entries do
    if not IsCyc(entry) and not ForAny(families, family -> IsIdenticalObj(family, FamilyObj(entry))) then
      Add(families, FamilyObj(entry));
    fi;
  od;
  fields := List(families, family -> HUGEGRP.AlgebraicField(options, family));
  StableSortBy(fields, ring -> -Length(ring.description));
  return fields;
end;

# Those of the entries of `matrices`, for an error.
HUGEGRP.NamesOfFields := function(options, matrices)
  local entries, fields;
  entries := HUGEGRP.IrrationalEntries(options, matrices);
  fields := HUGEGRP.AlgebraicFieldsOf(options, entries);
  if ForAny(entries, IsCyc) then
    Add(fields, HUGEGRP.CyclotomicFieldOf(options, Filtered(entries, IsCyc)));
  fi;
  return JoinStringsWithSeparator(List(fields, ring -> ring.name), " and ");
end;

# A field for the matrices `own`, which are lists of rows, and for as many of the `others` as may be; or fail.
HUGEGRP.NumberFieldOf := function(options, own, others)
  local entries, ring;
  entries := HUGEGRP.IrrationalEntries(options, Concatenation(own, others));
  ring := First(HUGEGRP.AlgebraicFieldsOf(options, entries),
                ring -> ForAll(own, rows -> HUGEGRP.RingCoefficients(options, ring, rows) <> fail));
  if ring <> fail then
    HUGEGRP.KnownNumberFields.(HexSHA256(String(ring.description))) := ring;
    return ring;
  elif not ForAll(own, HUGEGRP.AreCyclotomic) then
    return fail;
  fi;
  return HUGEGRP.CyclotomicFieldOf(options, Filtered(entries, IsCyc));
end;

# The number `entry`, in the lower field of its tower that has the identity `one` if it lies there.
HUGEGRP.NumberBeside := function(entry, one)
  local lower;
  lower := entry;
  while not IsIdenticalObj(FamilyObj(lower), FamilyObj(one)) do
    if not HUGEGRP.IsInBaseField(lower) then
      return entry;
    fi;
    lower := ExtRepOfObj(lower)[1];
  od;
  return lower;
end;
