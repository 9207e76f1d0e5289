/**
 * The contract between a model and everything else. This package is public API. The shipped models
 * are in packages beneath it.
 */
package org.deepsam.solver.model;
