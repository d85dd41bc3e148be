package org.locsip.cli;

import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.locsip.cli.accounts.AppsCommand;
import org.locsip.cli.accounts.TrackersCommand;
import org.locsip.cli.accounts.UsersCommand;
import org.locsip.cli.backup.BackupCommand;
import org.locsip.cli.backup.MigrateCommand;
import org.locsip.cli.backup.RepairCommand;
import org.locsip.cli.backup.RestoreCommand;
import org.locsip.cli.charging.ChargingCommand;
import org.locsip.cli.common.CommandContext;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Text;
import org.locsip.cli.demo.DemoCommand;
import org.locsip.cli.documents.DocumentsCommand;
import org.locsip.cli.geo.FencesCommand;
import org.locsip.cli.rules.RulesCommand;
import org.locsip.cli.serve.ServeCommand;
import org.locsip.cli.sip.LocateCommand;
import org.locsip.cli.sip.PublishCommand;
import org.locsip.cli.sip.ReplayCommand;
import org.locsip.cli.sip.WatchCommand;
import org.locsip.cli.subscriber.SubscriberCommand;
import org.locsip.cli.subscriber.TraceCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

/** The command line's entry. Whatever goes wrong is one line on standard error. */
@Command(
    name = "locsip",
    description = "An OMA LOCSIP 1.0 location server with the RFC 6447 filters.",
    mixinStandardHelpOptions = true,
    sortOptions = false,
    abbreviateSynopsis = true,
    synopsisSubcommandLabel = "COMMAND",
    scope = ScopeType.INHERIT,
    versionProvider = Locsip.Version.class,
    footer = {
      "",
      "Examples:",
      "  locsip demo --exit",
      "  LOCSIP_SIP_PORT=5070 locsip serve",
      "  locsip rules allow alice@example.com bob@example.com",
      "  locsip publish alice@example.com --at=48.2082,16.3738",
      "  locsip watch alice@example.com --as bob@example.com --fence 48.2,16.37,500m",
      "",
      "Settings come from the environment (LOCSIP_SIP_PORT=5070), or else from a",
      "properties file (locsip.sip.port=5070): the one that LOCSIP_CONFIG names, or",
      "locsip.properties in the current directory. docs/settings.md lists them.",
      "For a server on another machine, set LOCSIP_SERVER_URL: see docs/bulk.md."
    })
record Locsip(CommandContext context) implements Supplier<CommandContext> {

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"locsip " + Locsip.class.getPackage().getImplementationVersion()};
    }
  }

  @Override
  public CommandContext get() {
    return context;
  }

  public static void main(String[] args) {
    System.exit(commandLine(CommandContext.ofThisProcess(), args).execute(args));
  }

  /**
   * Picocli is slow to set up a command, so if the first argument names one, only that is set up.
   */
  static CommandLine commandLine(CommandContext context, String... args) {
    List<Object> commands =
        List.of(
            new DemoCommand(),
            new ServeCommand(),
            new RulesCommand(),
            new PublishCommand(),
            new ReplayCommand(),
            new LocateCommand(),
            new WatchCommand(),
            new TraceCommand(),
            new FencesCommand(),
            new SubscriberCommand(),
            new DocumentsCommand(),
            new UsersCommand(),
            new TrackersCommand(),
            new ChargingCommand(),
            new AppsCommand(),
            new BackupCommand(),
            new RestoreCommand(),
            new RepairCommand(),
            new MigrateCommand());
    List<Object> named =
        commands.stream()
            .filter(
                command ->
                    args.length > 0
                        && command.getClass().getAnnotation(Command.class).name().equals(args[0]))
            .toList();
    CommandLine line = new CommandLine(new Locsip(context));
    (named.isEmpty() ? commands : named).forEach(line::addSubcommand);
    line.getSubcommands().values().forEach(Locsip::shareExamples);
    return line.addSubcommand(new CompletionCommand())
        .registerConverter(Duration.class, new Converters.Time())
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setUsageHelpLongOptionsMaxWidth(26)
        .setParameterExceptionHandler((misuse, unused) -> misused(misuse))
        .setExecutionExceptionHandler((fault, command, parsed) -> failed(fault, command));
  }

  /** Picocli would give {@code rules allow} the examples of {@code locsip} itself. */
  private static void shareExamples(CommandLine group) {
    String[] examples = group.getCommandSpec().usageMessage().footer();
    group
        .getSubcommands()
        .values()
        .forEach(each -> each.getCommandSpec().usageMessage().footer(examples));
  }

  /** A value that the library will not take is a misuse too. */
  private static int failed(Exception fault, CommandLine command) {
    if (fault instanceof IllegalArgumentException || fault instanceof TypeConversionException) {
      return misused(new ParameterException(command, String.valueOf(fault.getMessage()), fault));
    }
    printError(
        command, String.valueOf(fault instanceof Failure ? fault.getMessage() : fault.toString()));
    return CommandLine.ExitCode.SOFTWARE;
  }

  private static int misused(ParameterException misuse) {
    CommandLine command = misuse.getCommandLine();
    String name = command.getCommandSpec().qualifiedName();
    printError(command, misuse.getMessage() + "; try " + name + " --help");
    return CommandLine.ExitCode.USAGE;
  }

  private static void printError(CommandLine command, String line) {
    command.getErr().println("locsip: " + Text.oneLine(line));
    command.getErr().flush();
  }
}
