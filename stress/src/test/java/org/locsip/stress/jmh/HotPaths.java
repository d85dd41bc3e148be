package org.locsip.stress.jmh;

import java.util.Collection;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** {@code stress/run jmh}, and the settings that its benchmarks inherit. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 400, timeUnit = TimeUnit.MILLISECONDS)
public abstract class HotPaths {

  public static void main(String[] arguments) throws Exception {
    Collection<RunResult> runs =
        new Runner(
                new OptionsBuilder()
                    .parent(new CommandLineOptions(arguments))
                    .addProfiler(GCProfiler.class)
                    .shouldFailOnError(true)
                    .build())
            .run();
    System.out.printf("%n| benchmark | µs | ± | bytes allocated |%n| --- | --- | --- | --- |%n");
    for (RunResult run : runs) {
      Result<?> time = run.getPrimaryResult();
      System.out.printf(
          "| %s | %.2f | %.2f | %,.0f |%n",
          nameOf(run.getParams()),
          time.getScore(),
          time.getScoreError(),
          run.getSecondaryResults().get("gc.alloc.rate.norm").getScore());
    }
  }

  private static String nameOf(BenchmarkParams benchmark) {
    StringBuilder name = new StringBuilder(benchmark.getBenchmark().replaceFirst(".*jmh\\.", ""));
    benchmark.getParamsKeys().forEach(key -> name.append(' ').append(benchmark.getParam(key)));
    return name.toString();
  }
}
