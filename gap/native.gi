# Calls of the kernel. Their `options` come from HUGEGRP.Options, and know the caller's name.

HUGEGRP.Status := rec(ok := 0, interrupted := 2, outOfMemory := 4, outOfReach := 5);

# What a call throws if it may decline: GAP's own methods then take over.
HUGEGRP.Declined := rec();

HUGEGRP.Error := function(options, message...)
  if IsBound(options.mayDecline) and options.mayDecline then
    JUMP_TO_CATCH(HUGEGRP.Declined);
  fi;
  ErrorNoReturn(options.caller, ": ", Concatenation(List(message, String)));
end;

HUGEGRP.UnlessFail := function(value, continuation)
  if value = fail then
    return fail;
  fi;
  return continuation(value);
end;

# A short account of an object for an error message.
HUGEGRP.Describe := function(object)
  local text;
  if IsList(object) and not IsStringRep(object) and (not IsInt(Length(object)) or Length(object) > 8
                                                     or ForAny(object, IsList)) then
    return Concatenation("a list of length ", String(Length(object)));
  elif IsRecord(object) then
    return "a record";
  elif IsPerm(object) and LargestMovedPoint(object) > 20 then
    return "a permutation";
  elif IsGroup(object) then
    return "a group";
  fi;
  text := StripLineBreakCharacters(ViewString(object));
  if Length(text) > 50 then
    return Concatenation(text{[1 .. 47]}, "...");
  fi;
  return text;
end;

HUGEGRP.Note := function(line)
  Info(InfoHugeGrp, 2, line);
end;

# The value of `attempt()`, which gives [status, value] or fail as the kernel does.
HUGEGRP.Unwrap := function(options, attempt)
  local outcome;
  # After Ctrl-C the next statement enters the break loop; `return;` there starts the call again.
  repeat
    outcome := attempt();
    if outcome = fail then
      HUGEGRP.Error(options, "this object was restored from a workspace, which cannot hold native data; ",
                    "compute it again");
    fi;
  until outcome[1] <> HUGEGRP.Status.interrupted;
  if outcome[1] = HUGEGRP.Status.ok then
    return outcome[2];
  elif outcome[1] in [HUGEGRP.Status.outOfMemory, HUGEGRP.Status.outOfReach] then
    HUGEGRP.Error(options, outcome[2]);
  fi;
  ErrorNoReturn(options.caller, ": ", outcome[2]);
end;

HUGEGRP.Call := function(options, operation, arguments...)
  local level, note, progress;
  level := InfoLevel(InfoHugeGrp);
  note := false;
  if level >= 2 then
    note := HUGEGRP.Note;
  fi;
  progress := level >= 1 and not IsBound(GAPInfo.TestData.START_TIME);
  return HUGEGRP.Unwrap(options, {} -> HUGEGRP_CALL(operation, arguments, options.native, progress, note));
end;
