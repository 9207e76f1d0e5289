package org.deepsam.jobs.run;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.deepsam.jobs.console.Console;
import org.jspecify.annotations.Nullable;

/**
 * What {@code run.json} holds. A job that was refused before it began has no provenance or stages.
 *
 * @param exitStatus of a run that failed, since a cluster may not pass it on
 * @param current whether every result is; like the results, null in a record stored without
 * @param finished null while it runs
 */
public record RunRecord(
    int format,
    RunStatus status,
    @Nullable String error,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Integer exitStatus,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Provenance provenance,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Map<String, StageRecord> stages,
    List<String> warnings,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Boolean current,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Map<String, ResultStatus> results,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String finished) {
  public RunRecord with(Map<String, ResultStatus> judged) {
    return new RunRecord(
        format,
        status,
        error,
        exitStatus,
        provenance,
        stages,
        warnings,
        judged.values().stream().allMatch(ResultStatus::current),
        judged,
        finished);
  }

  public void warnOfOutdated(Console console) {
    Objects.requireNonNullElse(results, Map.<String, ResultStatus>of())
        .forEach(
            (name, result) -> {
              if (!result.current()) {
                console.warn(result.warning(name));
              }
            });
  }

  /** In the order in which they ended. */
  public Map<String, StageRecord> endedStages() {
    return stages == null ? Map.of() : stages;
  }
}
