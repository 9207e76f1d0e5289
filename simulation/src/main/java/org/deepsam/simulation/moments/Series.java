package org.deepsam.simulation.moments;

/** An observable, or one entry of a vector observable, perhaps in logs. */
public record Series(String name, boolean log) {
  @Override
  public String toString() {
    return log ? "log " + name : name;
  }
}
