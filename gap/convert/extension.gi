# Finite fields from AlgebraicExtension. Their records are like those of field.gi, with the powers of an element that generates the
# field over the prime field. They also have the `base` field, and a `description`: p, the degree of the lowest field, and for each
# step up the numbers of the coefficients of its polynomial.

HUGEGRP.IsInExtension := entry -> IsAlgebraicElement(entry) and Characteristic(entry) > 0 and IsFinite(FamilyObj(entry)!.baseField);

# The last field that was used with each description, which loaded files take.
HUGEGRP.KnownExtensions := rec();

# `entry`, as an element of a lower field of its tower as long as it is one, but not below `field`.
HUGEGRP.Descended := function(entry, field)
  local coefficients;
  while HUGEGRP.IsInExtension(entry) and Size(FamilyObj(entry)!.wholeField) > field.size do
    coefficients := ExtRepOfObj(entry);
    if not ForAll([2 .. Length(coefficients)], i -> IsZero(coefficients[i])) then
      break;
    fi;
    entry := coefficients[1];
  od;
  return entry;
end;

# The coefficients over the prime field of an element of the extension or of its base, or fail.
HUGEGRP.DigitsInExtension := function(field, entry)
  local numbers;
  if HUGEGRP.IsInExtension(entry) and HUGEGRP.ExtensionOfFamily(FamilyObj(entry)).description = field.description then
    numbers := List(ExtRepOfObj(entry), coefficient -> HUGEGRP.NumberOfElement(field.base, coefficient));
  else
    numbers := [HUGEGRP.NumberOfElement(field.base, entry)];
  fi;
  if fail in numbers then
    return fail;
  fi;
  numbers := ValuePol(numbers, field.base.size);
  return List([0 .. field.degree - 1], i -> QuoInt(numbers, field.p ^ i) mod field.p);
end;

HUGEGRP.NumberInExtension := function(field, entry)
  local digits;
  digits := HUGEGRP.DigitsInExtension(field, entry);
  if digits = fail then
    return fail;
  fi;
  return ValuePol((digits * field.change) mod field.p, field.p);
end;

HUGEGRP.ExtensionOfFamily := function(family)
  local base, field, shift, root, change;
  if IsBound(family!.HUGEGRP_field) then
    return family!.HUGEGRP_field;
  elif IsFFECollection(family!.baseField) then
    base := HUGEGRP.Field(HUGEGRP.PlainOptions("HugeGrp"), Characteristic(family), DegreeOverPrimeField(family!.baseField));
    field := rec(description := [base.p, base.degree]);
  else
    base := HUGEGRP.ExtensionOfFamily(ElementsFamily(FamilyObj(family!.baseField)));
    field := rec(description := base.description);
  fi;
  field := rec(base := base, p := base.p, degree := base.degree * family!.deg, size := base.size ^ family!.deg, gap := family!.wholeField,
               description := Concatenation(field.description, [List(family!.polCoeffs, c -> HUGEGRP.NumberOfElement(base, c))]),
               canPack := false);
  family!.HUGEGRP_field := field;
  # The root generates the field over its base, and the first of its shifts that does so over the prime field is part of the file format.
  shift := 0;
  repeat
    root := RootOfDefiningPolynomial(field.gap) + HUGEGRP.ElementOfNumber(base, shift);
    field.powers := List([0 .. field.degree - 1], i -> root ^ i);
    change := Inverse(List(field.powers, power -> HUGEGRP.DigitsInExtension(field, power)) * Z(field.p) ^ 0);
    shift := shift + 1;
  until change <> fail;
  field.change := List(change, row -> List(row, IntFFE));
  field.modulus := (HUGEGRP.DigitsInExtension(field, -root ^ field.degree) * field.change) mod field.p;
  return field;
end;

HUGEGRP.ExtensionOf := function(options, entry)
  local field;
  field := HUGEGRP.ExtensionOfFamily(FamilyObj(entry));
  HUGEGRP.KnownExtensions.(HexSHA256(String(field.description))) := field;
  return HUGEGRP.WithHandle(options, field);
end;

HUGEGRP.DescribedExtension := function(options, description)
  local name, base, coefficients;
  name := HexSHA256(String(description));
  if Length(description) = 2 then
    return HUGEGRP.Field(options, description[1], description[2]);
  elif IsBound(HUGEGRP.KnownExtensions.(name)) then
    return HUGEGRP.WithHandle(options, HUGEGRP.KnownExtensions.(name));
  fi;
  base := HUGEGRP.DescribedExtension(options, description{[1 .. Length(description) - 1]});
  coefficients := List(Last(description), number -> HUGEGRP.ElementOfNumber(base, number));
  return HUGEGRP.ExtensionOf(options, One(AlgebraicExtensionNC(base.gap, UnivariatePolynomial(base.gap, coefficients))));
end;
