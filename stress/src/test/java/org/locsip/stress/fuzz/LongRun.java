package org.locsip.stress.fuzz;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.locsip.stress.Xdms;

/** {@code stress/run fuzz [SECONDS [SEED]]}: every subject in turn, until the time is up. */
public final class LongRun {
  static final Path FAULTS = Path.of("target", "faults");

  private LongRun() {}

  static Stream<Subject> subjects(Xdms xdms) {
    return Stream.of(
            new Readers().subjects(),
            new XcapRequests(xdms).subjects(),
            ApiRequests.subjects(),
            new SigCompMessages().subjects())
        .flatMap(List::stream);
  }

  public static void main(String[] arguments) throws Exception {
    if (arguments.length > 2 || !Stream.of(arguments).allMatch(it -> it.matches("\\d{1,12}"))) {
      System.err.println("usage: stress/run fuzz [SECONDS [SEED]], with whole numbers");
      System.exit(2);
    }
    Instant start = Instant.now();
    Instant end = start.plusSeconds(arguments.length > 0 ? Long.parseLong(arguments[0]) : 300);
    long seed = arguments.length > 1 ? Long.parseLong(arguments[1]) : start.getEpochSecond();
    System.out.println("seed " + seed);

    List<Fuzzer> fuzzers;
    try (Xdms xdms = new Xdms()) {
      fuzzers = subjects(xdms).map(it -> new Fuzzer(it, seed, Fuzzer.PATIENCE, FAULTS)).toList();
      while (Instant.now().isBefore(end) && fuzzers.stream().noneMatch(Fuzzer::hasHung)) {
        for (Fuzzer fuzzer : fuzzers) {
          Instant turnEnds = Instant.now().plusMillis(200);
          while (Instant.now().isBefore(turnEnds) && !fuzzer.hasHung()) {
            fuzzer.run(1);
          }
        }
      }
    }
    List<Fuzzer.Fault> faults = fuzzers.stream().flatMap(it -> it.faults.stream()).toList();
    for (Fuzzer.Fault fault : faults) {
      System.out.println("\nThe input " + fault.input() + " gives:");
      fault.cause().printStackTrace(System.out);
    }
    fuzzers.forEach(System.out::println);
    System.exit(faults.isEmpty() ? 0 : 1);
  }
}
