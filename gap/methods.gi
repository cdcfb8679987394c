# The log of methods, and tables of those that run in GAP. The kernel has the same for its own.

# The frame of the user's call whose lines were logged last, and how many methods in GAP are under way.
HUGEGRP.Logged := rec(frame := fail, depth := 0);

# Logs `line` under the name of the user's call.
HUGEGRP.Log := function(options, line)
  local frame;
  frame := Last(HUGEGRP.LibraryFrames());
  if not IsIdenticalObj(HUGEGRP.Logged.frame, frame) then
    HUGEGRP.Logged.frame := frame;
    Info(InfoHugeGrp, 2, HUGEGRP.NameOfCall(options), ":");
  fi;
  Info(InfoHugeGrp, 2, String("", 2 * HUGEGRP.Logged.depth + 2), line);
end;

# For each topic, the name of a method that is tried before the others. Tests set it.
HUGEGRP.PreferredMethods := rec();

# The value of `run()`, which is fail if the method has found nothing.
HUGEGRP.TryMethod := function(options, topic, name, run)
  local started, outcome, verdict, milliseconds;
  if InfoLevel(InfoHugeGrp) < 2 then
    return run();
  fi;
  started := NanosecondsSinceEpoch();
  HUGEGRP.Logged.depth := HUGEGRP.Logged.depth + 1;
  outcome := CALL_WITH_CATCH(run, []);
  HUGEGRP.Logged.depth := HUGEGRP.Logged.depth - 1;
  if not outcome[1] then
    JUMP_TO_CATCH(outcome[2]);
  elif IsIdenticalObj(outcome[2], fail) then
    verdict := "failed this time";
  else
    verdict := "done";
  fi;
  milliseconds := QuoInt(NanosecondsSinceEpoch() - started, 10 ^ 6);
  HUGEGRP.Log(options, Concatenation(topic, " by ", name, ": ", verdict, ", ", HUGEGRP.SecondsText(milliseconds), " s"));
  return outcome[2];
end;

# The first value other than fail of the `methods`, which are pairs of a name and a function of the `arguments`.
HUGEGRP.FirstAnswer := function(options, topic, methods, arguments)
  local method, answer;
  if IsBound(HUGEGRP.PreferredMethods.(topic)) then
    methods := Concatenation(Filtered(methods, method -> method[1] = HUGEGRP.PreferredMethods.(topic)), methods);
  fi;
  for method in methods do
    answer := HUGEGRP.TryMethod(options, topic, method[1], {} -> CallFuncList(method[2], arguments));
    if not IsIdenticalObj(answer, fail) then
      return answer;
    fi;
  od;
  return fail;
end;
