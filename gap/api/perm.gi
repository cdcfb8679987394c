BindGlobal("HUGEGRP_PermType", NewType(NewFamily("HugePermutations", IsHugePerm, CanEasilySortElements, CanEasilySortElements),
                                       IsHugePerm and IsComponentObjectRep and IsAttributeStoringRep));

# The permutation keeps the resources of the call that made it, for its own arithmetic.
HUGEGRP.WrapPerm := {options, handle} -> Objectify(HUGEGRP_PermType, rec(handle := handle, options := options));

HUGEGRP.GapPerm := function(options, handle)
  local perm;
  perm := HUGEGRP_AS_PERM(handle);
  if perm <> fail then
    return perm;
  elif HUGEGRP.Call(options, "degree", handle) >= 2 ^ 32 then
    HUGEGRP.Error(options, "the degree ", HUGEGRP.Call(options, "degree", handle), " is too high for a GAP permutation");
  fi;
  # GAP's heap takes it whole, so a cap on native memory would protect nothing.
  handle := HUGEGRP.Call(rec(caller := options.caller, native := []), "in_memory", handle);
  perm := HUGEGRP_AS_PERM(handle);
  HUGEGRP_RELEASE(handle);
  return perm;
end;

# The forms of a list that the kernel module reads without calling GAP.
HUGEGRP.RangeOrPlainList := function(options, list)
  local copy, i;
  if IsPlistRep(list) or IsRangeRep(list) then
    return list;
  fi;
  HUGEGRP.Require(options, 8 * Length(list), "a copy of the list");
  copy := EmptyPlist(Length(list));
  for i in [1 .. Length(list)] do
    HUGEGRP.CheckTime(options);
    if IsBound(list[i]) then
      copy[i] := list[i];
    fi;
  od;
  return copy;
end;

# The handle of a huge permutation, a GAP permutation, or a list of images that is plain or a range.
HUGEGRP.NativePerm := function(options, perm)
  local wrong;
  perm := HUGEGRP.Stripped(perm);
  if IsHugePerm(perm) then
    return perm!.handle;
  elif IsList(perm) then
    wrong := HUGEGRP_NO_POINT(perm);
    if wrong <> fail and IsBound(perm[wrong]) then
      HUGEGRP.Error(options, "not a permutation: the image of ", wrong, " is ", HUGEGRP.Describe(perm[wrong]));
    elif wrong <> fail then
      HUGEGRP.Error(options, "not a permutation: the image of ", wrong, " is missing");
    fi;
  fi;
  return HUGEGRP.Unwrap(options, {} -> HUGEGRP_PERMUTATION(perm, HUGEGRP.NativeOptions(options)));
end;

InstallGlobalFunction(HugePerm, function(perm, rest...)
  local options;
  options := HUGEGRP.Options("HugePerm", rest, rec());
  if IsList(perm) and IsSmallList(perm) then
    perm := HUGEGRP.RangeOrPlainList(options, perm);
  elif not HUGEGRP.IsAnyPerm(perm) then
    HUGEGRP.Error(options, "<p> must be a permutation or a list of images, not ", HUGEGRP.Describe(perm));
  fi;
  return HUGEGRP.WrapPerm(options, HUGEGRP.Call(options, "placed", HUGEGRP.NativePerm(options, perm)));
end);

InstallGlobalFunction(HugeRandomPerm, function(degree, rest...)
  local options;
  options := HUGEGRP.Options("HugeRandomPerm", rest, rec());
  if not IsInt(degree) or degree < 0 then
    HUGEGRP.Error(options, "<n> must be a non-negative integer, not ", HUGEGRP.Describe(degree));
  fi;
  return HUGEGRP.WrapPerm(options, HUGEGRP.Call(options, "random_permutation", degree));
end);

HUGEGRP.IsOnDisk := perm -> HUGEGRP_IS_ALIVE(perm!.handle) and HUGEGRP_IMAGE(1, perm!.handle) = fail;

HUGEGRP.Itself := {_, value} -> value;

# A method that applies `operation` to permutations and integers, and `finish` to the outcome.
HUGEGRP.PermMethod := function(name, operation, finish)
  return function(arguments...)
    local huge, options;
    huge := Filtered(arguments, IsHugePerm);
    options := HUGEGRP.LaterOptions(name, Concatenation(Filtered(huge, HUGEGRP.IsOnDisk), huge)[1]!.options, 0);
    arguments := List(arguments, function(x)
      if IsInt(x) then
        return x;
      fi;
      return HUGEGRP.NativePerm(options, x);
    end);
    return finish(options, CallFuncList(HUGEGRP.Call, Concatenation([options, operation], arguments)));
  end;
end;

Perform([[IsHugePerm, IsHugePerm], [IsHugePerm, IsPerm], [IsPerm, IsHugePerm]], function(filters)
  local install;
  install := function(operation, name, native, finish)
    InstallOtherMethod(operation, "for huge permutations", filters, HUGEGRP.PermMethod(name, native, finish));
  end;
  install(\*, "*", "product", HUGEGRP.WrapPerm);
  install(\/, "/", "quotient", HUGEGRP.WrapPerm);
  install(\^, "^", "conjugate", HUGEGRP.WrapPerm);
  install(LeftQuotient, "LeftQuotient", "left_quotient", HUGEGRP.WrapPerm);
  InstallOtherMethod(Comm, "for huge permutations", filters, {p, q} -> LeftQuotient(p, p ^ q));
  InstallOtherMethod(\=, "for huge permutations", filters, 2 * SUM_FLAGS,
                     HUGEGRP.PermMethod("=", "compare", {_, sign} -> sign = 0));
  InstallOtherMethod(\<, "for huge permutations", filters, 2 * SUM_FLAGS,
                     HUGEGRP.PermMethod("<", "compare", {_, sign} -> sign < 0));
end);

InstallMethod(\^, "for a huge permutation and an integer", [IsHugePerm, IsInt], SUM_FLAGS,
              HUGEGRP.PermMethod("^", "power", HUGEGRP.WrapPerm));

InstallMethod(InverseOp, "for a huge permutation", [IsHugePerm], HUGEGRP.PermMethod("Inverse", "inverse", HUGEGRP.WrapPerm));

# A stored inverse would stay alive for as long as the operand.
InstallMethod(Setter(InverseImmutable), "for a huge permutation", [IsHugePerm, IsObject], SUM_FLAGS, Ignore);

InstallMethod(OneOp, "for a huge permutation", [IsHugePerm],
              perm -> HUGEGRP.WrapPerm(perm!.options, HUGEGRP.NativePerm(HUGEGRP.PlainOptions("One"), ())));

InstallMethod(Order, "for a huge permutation", [IsHugePerm], HUGEGRP.PermMethod("Order", "order", HUGEGRP.Itself));

InstallOtherMethod(LargestMovedPoint, "for a huge permutation", [IsHugePerm],
                   HUGEGRP.PermMethod("LargestMovedPoint", "least_degree", HUGEGRP.Itself));

InstallOtherMethod(CycleStructurePerm, "for a huge permutation", [IsHugePerm],
HUGEGRP.PermMethod("CycleStructurePerm", "cycle_counts", function(_, counts)
  local structure, pair;
  structure := [];
  for pair in counts do
    structure[pair[1] - 1] := pair[2];
  od;
  return structure;
end));

InstallOtherMethod(SignPerm, "for a huge permutation", [IsHugePerm],
                   HUGEGRP.PermMethod("SignPerm", "cycle_counts", {_, counts} -> (-1) ^ Sum(counts, pair -> (pair[1] - 1) * pair[2])));

InstallOtherMethod(\^, "for a point and a huge permutation", [IsPosInt, IsHugePerm], function(point, perm)
  local image;
  image := HUGEGRP_IMAGE(point, perm!.handle);
  if image <> fail then
    return image;
  elif point > 2 ^ 63 then
    return point;
  fi;
  return HUGEGRP.Call(HUGEGRP.LaterOptions("^", perm!.options, 0), "image", perm!.handle, point - 1) + 1;
end);

InstallOtherMethod(AsPermutation, "for a huge permutation", [IsHugePerm],
                   perm -> HUGEGRP.GapPerm(HUGEGRP.LaterOptions("AsPermutation", perm!.options, 0), perm!.handle));

InstallMethod(ViewString, "for a huge permutation", [IsHugePerm], function(perm)
  local text;
  if not HUGEGRP_IS_ALIVE(perm!.handle) then
    return "<huge permutation, lost with its session>";
  fi;
  text := Concatenation("<huge permutation of degree ", String(HUGEGRP.Call(HUGEGRP.PlainOptions("View"), "degree", perm!.handle)));
  if HUGEGRP.IsOnDisk(perm) then
    Append(text, ", on disk");
  fi;
  return Concatenation(text, ">");
end);

InstallMethod(String, "for a huge permutation", [IsHugePerm], ViewString);

InstallTrueMethod(IsGeneratorsOfMagmaWithInverses, IsHugePermCollection);
