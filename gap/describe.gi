# Short accounts of objects, for error messages.

HUGEGRP.Shape := rows -> Concatenation(String(Length(rows)), "x", String(Length(rows[1])));

# GAP views most rings as a monoid, or as a field of some characteristic.
HUGEGRP.NameOfRing := function(ring)
  local one;
  one := One(ring);
  if IsZmodnZObjNonprime(one) then
    return Concatenation("Integers mod ", String(Characteristic(one)));
  elif IsAlgebraicElement(one) then
    return Concatenation("the extension of ", HUGEGRP.NameOfRing(FamilyObj(one)!.baseField), " by ",
                         HUGEGRP.Shortened(String(FamilyObj(one)!.poly)));
  fi;
  return HUGEGRP.Shortened(String(ring));
end;

HUGEGRP.Shortened := function(text)
  text := StripLineBreakCharacters(text);
  if Length(text) > 50 then
    return Concatenation(text{[1 .. 47]}, "...");
  fi;
  return text;
end;

# Where the entries of `rows` lie, in words that can follow "a matrix".
HUGEGRP.DescribeEntries := function(rows)
  local field, entry;
  field := HUGEGRP.FieldOfRows(rows);
  entry := rows[1][1];
  if field <> fail and field[2] = 1 then
    return Concatenation(" over GF(", String(field[1]), ")");
  elif field <> fail then
    return Concatenation(" over GF(", String(field[1]), "^", String(field[2]), ")");
  elif not ForAll(rows, row -> IsIdenticalObj(FamilyObj(row), FamilyObj([entry]))) then
    return " with entries of different kinds";
  elif ForAll(rows, row -> ForAll(row, IsRat)) then
    return " over Rationals";
  elif HUGEGRP.AreCyclotomic(rows) then
    return Concatenation(" over CF(", String(Lcm(List(rows, Conductor))), ")");
  elif IsZmodnZObjNonprime(entry) then
    return Concatenation(" over Integers mod ", String(Characteristic(entry)));
  elif IsAlgebraicElement(entry) then
    return Concatenation(" over ", HUGEGRP.NameOfRing(FamilyObj(entry)!.wholeField));
  fi;
  return "";
end;

HUGEGRP.Describe := function(object)
  local rows, other;
  rows := HUGEGRP.RaggedRowsOf(object);
  if rows <> fail then
    other := First(rows, row -> Length(row) <> Length(rows[1]));
    if other <> fail then
      return Concatenation("a ragged matrix, with rows of lengths ", String(Length(rows[1])), " and ", String(Length(other)));
    fi;
    return Concatenation("a ", HUGEGRP.Shape(rows), " matrix", HUGEGRP.DescribeEntries(rows));
  elif IsList(object) and (IsFFECollection(object) or IsZmodnZObjNonprimeCollection(object)) and Length(object) > 3 then
    return Concatenation("a vector of length ", String(Length(object)), HUGEGRP.DescribeEntries([object]));
  elif IsList(object) and not IsStringRep(object) and (not IsInt(Length(object)) or Length(object) > 8
                                                       or ForAny(object, IsList)) then
    return Concatenation("a list of length ", String(Length(object)));
  elif IsRecord(object) then
    return "a record";
  elif IsPerm(object) and (IsObjWithMemory(object) or LargestMovedPoint(object) > 20) then
    return "a permutation";
  elif IsGroup(object) then
    return "a group";
  elif IsRingWithOne(object) then
    return HUGEGRP.NameOfRing(object);
  elif IsFreeLeftModule(object) and IsRowModule(object) then
    return Concatenation("a module of vectors over ", HUGEGRP.NameOfRing(LeftActingDomain(object)));
  fi;
  return HUGEGRP.Shortened(ViewString(object));
end;
