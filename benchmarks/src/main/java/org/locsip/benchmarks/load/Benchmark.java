package org.locsip.benchmarks.load;

import java.time.LocalTime;
import java.time.ZoneId;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** What {@code benchmarks/run} starts. Tables go to standard output, and progress to the error. */
@Command(
    name = "benchmarks/run",
    description = "Measures the server over loopback.",
    showDefaultValues = true,
    scope = ScopeType.INHERIT,
    subcommands = {
      Compare.class,
      CompareFences.class,
      Scale.class,
      Failover.class,
      Overload.class,
      HttpFleet.class
    })
public final class Benchmark {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Shows this help.")
  boolean help;

  private Benchmark() {}

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new Benchmark())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler(
                (failure, command, parsed) -> {
                  System.err.println(
                      failure instanceof VoidRunException
                          ? "void: " + failure.getMessage()
                          : failure);
                  return 1;
                })
            .execute(arguments));
  }

  static void log(String progress) {
    System.err.printf("%tT %s%n", LocalTime.now(ZoneId.systemDefault()), progress);
  }

  static void log(String phase, PhaseResult result) {
    log(
        "%s: %s a second, %s µs of CPU each"
            .formatted(phase, Table.cell(result.rate()), Table.cell(result.cpuMicros())));
  }
}
