# Calls of the kernel. Their `options` come from HUGEGRP.Options, and know the caller's name.

HUGEGRP.Status := rec(ok := 0, interrupted := 2, timeLimit := 3, outOfMemory := 4, outOfReach := 5);

HUGEGRP.UnlessFail := function(value, continuation)
  if value = fail then
    return fail;
  fi;
  return continuation(value);
end;

HUGEGRP.OnlyIf := function(condition, value)
  if condition then
    return value;
  fi;
  return fail;
end;

HUGEGRP.Without := function(record, name)
  record := ShallowCopy(record);
  Unbind(record.(name));
  return record;
end;

HUGEGRP.WithEntry := function(record, name, value)
  record := ShallowCopy(record);
  record.(name) := value;
  return record;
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
    if outcome[1] = HUGEGRP.Status.interrupted and IsBound(options.clock) then
      options.clock.started := NanosecondsSinceEpoch();
    fi;
  until outcome[1] <> HUGEGRP.Status.interrupted;
  if outcome[1] = HUGEGRP.Status.ok then
    return outcome[2];
  elif outcome[1] = HUGEGRP.Status.timeLimit then
    # The kernel knows only what was left of the limit.
    HUGEGRP.TimeIsUp(options, outcome[2]{[PositionSublist(outcome[2], "passed") + Length("passed") .. Length(outcome[2])]});
  elif outcome[1] in [HUGEGRP.Status.outOfMemory, HUGEGRP.Status.outOfReach] then
    HUGEGRP.Refuse(options, outcome[2]);
  fi;
  HUGEGRP.Fault(options, outcome[2]);
end;

HUGEGRP.Call := function(options, operation, arguments...)
  local level, note, progress;
  level := InfoLevel(InfoHugeGrp);
  note := false;
  if level >= 2 then
    note := function(line)
      HUGEGRP.Log(options, line);
    end;
    options := HUGEGRP.WithEntry(options, "native", Concatenation(options.native, ["brief", level = 2]));
  fi;
  progress := level >= 1 and not IsBound(GAPInfo.TestData.START_TIME);
  return HUGEGRP.Unwrap(options, {} -> HUGEGRP_CALL(operation, arguments, HUGEGRP.NativeOptions(options), progress, note));
end;

# Keeps the limits of the call before so many bytes are taken for `what`, on the way to the kernel or back.
HUGEGRP.Require := function(options, bytes, what)
  HUGEGRP.CheckTime(options);
  # Less is lost among the fixed buffers of a call.
  if bytes > 2 ^ 20 then
    HUGEGRP.Call(options, "require", bytes, what);
  fi;
end;
