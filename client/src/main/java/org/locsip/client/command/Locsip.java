package org.locsip.client.command;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The command line's entry. Whatever goes wrong is one line on standard error. */
@Command(
    name = "locsip",
    description = "An OMA LOCSIP 1.0 location server with the RFC 6447 filters.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Locsip.Version.class,
    footer = {
      "",
      "Examples:",
      "  locsip demo --exit",
      "  LOCSIP_SIP_PORT=5070 locsip serve",
      "  locsip users add alice@example.com",
      "",
      "Settings come from the environment (LOCSIP_SIP_PORT=5070), or else from a",
      "properties file (locsip.sip.port=5070): the one that LOCSIP_CONFIG names, or",
      "locsip.properties in the current directory. docs/settings.md lists them."
    })
final class Locsip {

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"locsip " + Locsip.class.getPackage().getImplementationVersion()};
    }
  }

  private Locsip() {}

  public static void main(String[] args) {
    System.exit(commandLine(Surroundings.ofThisProcess()).execute(args));
  }

  static CommandLine commandLine(Surroundings surroundings) {
    return new CommandLine(new Locsip())
        .addSubcommand(new DemoCommand(surroundings))
        .addSubcommand(new ServeCommand(surroundings))
        .addSubcommand(new UsersCommand(surroundings))
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((misuse, args) -> misused(misuse))
        .setExecutionExceptionHandler(
            (fault, command, parsed) -> {
              String line = fault instanceof Failure ? fault.getMessage() : fault.toString();
              complain(command, String.valueOf(line));
              return CommandLine.ExitCode.SOFTWARE;
            });
  }

  private static int misused(ParameterException misuse) {
    CommandLine command = misuse.getCommandLine();
    String name = command.getCommandSpec().qualifiedName();
    complain(command, misuse.getMessage() + "; try " + name + " --help");
    return CommandLine.ExitCode.USAGE;
  }

  private static void complain(CommandLine command, String line) {
    command.getErr().println("locsip: " + Text.oneLine(line));
    command.getErr().flush();
  }
}
