package org.deepsam.jobs.run;

import com.fasterxml.jackson.annotation.JsonValue;
import org.deepsam.common.Text;

/** How far the latest run has come. */
public enum RunStatus {
  RUNNING,
  SUCCEEDED,
  FAILED;

  @JsonValue
  @Override
  public String toString() {
    return Text.word(this);
  }
}
