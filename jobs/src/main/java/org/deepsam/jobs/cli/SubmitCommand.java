package org.deepsam.jobs.cli;

import java.io.File;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.PlugIns;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.run.RunRecord;
import org.deepsam.jobs.run.RunStatus;
import org.deepsam.jobs.submit.SparkProperties;
import org.deepsam.jobs.submit.Submission;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "submit",
    description =
        "Check a job here, then run it through your site's spark-submit, with its files and the"
            + " site's settings.")
final class SubmitCommand extends Subcommand {
  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "The cluster, such as yarn. The default is that of spark-defaults.conf.")
  @Nullable String master;

  @Option(names = "--conf", paramLabel = "KEY=VALUE", description = "A Spark property. May repeat.")
  Map<String, String> properties = new LinkedHashMap<>();

  @Option(
      names = "--application",
      paramLabel = "JAR",
      description =
          "deepsam's jar as the cluster finds it. The default is this one, or on Kubernetes the"
              + " image's.")
  @Nullable String application;

  @Option(
      names = {"--print", "--dry-run"},
      description = "Print the spark-submit line, and do not run it.")
  boolean print;

  @Parameters(
      arity = "1..*",
      paramLabel = "COMMAND",
      description = "A command that takes --out, with its arguments.")
  List<String> words = new ArrayList<>();

  @Override
  Result execute() {
    PipelineCommand command = inner();
    List<File> plugIns =
        Stream.concat(jars.stream(), command.jars.stream()).map(File::getAbsoluteFile).toList();
    PlugIns.addJars(command.jars);
    // Bad input is found here, so it keeps its status and costs the cluster nothing.
    Job job = command.job();
    var unused = command.prepare(job);
    if (master != null) {
      properties.put("spark.master", master);
    }
    SparkProperties spark = new SparkProperties(System.getenv(), properties);
    if (!Inputs.hasScheme(command.out)
        && !command.out.startsWith("/")
        && !spark.get("spark.master").startsWith("local")) {
      throw new BadInputException(
          "--out "
              + command.out
              + " means nothing to the cluster's machines. Give a Hadoop URI such as"
              + " hdfs:///runs/ojs, or an absolute path that they all share.");
    }
    List<File> files =
        job.checksums().keySet().stream()
            .filter(name -> !Inputs.hasScheme(name))
            .map(name -> new File(name.replaceFirst(", sheet .*", "")))
            .distinct()
            .toList();
    if (application == null) {
      Submission.doubtOfOwnJar(spark, Submission.class.getClassLoader()).ifPresent(console()::warn);
    }
    Submission submission =
        Submission.of(System.getenv(), spark, files, plugIns, application, withoutJars());
    return print
        ? new Result(Map.of("command", submission.words()), submission + "\n")
        : submit(submission, command.out, spark);
  }

  private PipelineCommand inner() {
    try {
      CommandLine.ParseResult parsed =
          parent.parser().setExpandAtFiles(false).parseArgs(words.toArray(String[]::new));
      if (parsed.hasSubcommand()
          && parsed.subcommand().commandSpec().userObject() instanceof PipelineCommand command) {
        return command;
      }
    } catch (CommandLine.ParameterException e) {
      throw new BadInputException("submit: " + e.getMessage(), e);
    }
    throw new BadInputException(
        "submit takes a command that has --out, such as estimate, and "
            + words.get(0)
            + " runs here without it");
  }

  /** Plug-ins reach the driver through Spark. */
  private List<String> withoutJars() {
    return IntStream.range(0, words.size())
        .filter(
            k ->
                !words.get(k).matches("--jars(=.*)?")
                    && !(k > 0 && words.get(k - 1).equals("--jars")))
        .mapToObj(words::get)
        .toList();
  }

  /**
   * YARN reports every failure as 1, and Kubernetes may report none, so the run's own record has
   * the last word.
   */
  private Result submit(Submission submission, String out, SparkProperties spark) {
    Optional<RunRecord> before = record(out);
    int status = submission.run();
    Optional<RunRecord> after = record(out).filter(record -> !before.equals(Optional.of(record)));
    if (after.isPresent() && after.get().status() == RunStatus.FAILED) {
      String error = "the job failed: " + after.get().error();
      throw Objects.equals(after.get().exitStatus(), 2)
          ? new BadInputException(error)
          : new IllegalStateException(error);
    }
    boolean waited =
        Stream.of(
                "spark.yarn.submit.waitAppCompletion",
                "spark.standalone.submit.waitAppCompletion",
                "spark.kubernetes.submission.waitAppCompletion")
            .noneMatch(key -> spark.get(key).equals("false"));
    boolean succeeded = after.filter(record -> record.status() == RunStatus.SUCCEEDED).isPresent();
    if (status != 0 || (waited && !succeeded && (before.isPresent() || after.isPresent()))) {
      throw new IllegalStateException(
          "spark-submit ended with status "
              + status
              + ", and "
              + out
              + " has no record of success. See the driver's log.");
    }
    after.ifPresent(record -> record.warnings().forEach(console()::warn));
    if (waited && !succeeded) {
      console()
          .warn(
              out
                  + " cannot be read from here, so check with deepsam status that the job"
                  + " succeeded.");
    }
    return new Result(
        Map.of("status", succeeded ? "succeeded" : "submitted", "out", out),
        (succeeded ? "succeeded" : "submitted") + "; the results are in " + out + "\n");
  }

  /** Empty also if this machine cannot reach the directory. */
  private Optional<RunRecord> record(String out) {
    try {
      return host().directory(out, "--out").record();
    } catch (BadInputException | UncheckedIOException e) {
      return Optional.empty();
    }
  }
}
