package org.locsip.server;

import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.event.Startup;
import jakarta.enterprise.inject.Produces;
import java.io.IOException;
import java.security.cert.X509Certificate;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import javax.servlet.ServletException;
import org.eclipse.microprofile.config.ConfigProvider;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Application;
import org.locsip.accounts.Applications;
import org.locsip.accounts.TrackerTokens;
import org.locsip.fences.FenceStore;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.Inspector;
import org.locsip.notifier.Pairs;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.locationuri.LocationUris;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.pem.ClientCa;
import org.locsip.settings.ApiSettings;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xcap.DocumentSearch;
import org.locsip.xcap.DocumentsChanged;
import org.locsip.xcap.WriteProposed;
import org.locsip.xcap.Xdms;

/** Starts and stops the SIP side with the EAR, and receives the built-in XDMS's events. */
@ApplicationScoped
public class Server {
  private final Tracer tracer = new Tracer(InstantSource.system());
  private volatile @Nullable Components running;
  private volatile DocumentSearch documents = new DocumentSearch(user -> List.of());

  public boolean isServing() {
    Components components = running;
    return components != null && components.state.node().isReady();
  }

  /** Whether it has started. A node that is cut off from its cluster is alive, and not serving. */
  public boolean isAlive() {
    return running != null;
  }

  public Settings settings() {
    return components().settings;
  }

  public PrometheusMeterRegistry meters() {
    return components().meters;
  }

  public ClusterInspector nodes() {
    return components().nodes();
  }

  /** Of the built-in XDMS. */
  public DocumentSearch documentSearch() {
    return documents;
  }

  public PersonalData personalData() {
    return components().personalData();
  }

  /** It is there while the server starts and stops, too. */
  public Tracer tracer() {
    return tracer;
  }

  public Inspector inspector() {
    return components().notifier.inspector();
  }

  /** Whether this is that Target's Location Server. */
  public boolean servesHere(UserId target) {
    return components().listPolicy().servesHere(target);
  }

  public Pairs pairs() {
    return new Pairs(components().state.node());
  }

  /** The XDMS asks for them through CDI as it starts, which may be before the rest has. */
  @Produces
  Accounts accountsOnceStarted() throws IOException, ServletException {
    startOnce();
    return accounts();
  }

  public Accounts accounts() {
    return components().credentials.accounts();
  }

  public TrackerTokens tokens() {
    return components().credentials.tokens();
  }

  /** An edit returns once it is in force on every node. */
  public FenceStore fences() {
    return components().fences.store();
  }

  public Applications applications() {
    return components().credentials.applications();
  }

  /** The XDMS that the rules come from. */
  public Xdms xdms() {
    return components().xcap.xdms();
  }

  /** Takes a fix from a tracker app. It is stored by the time it is accepted. */
  public CompletionStage<Outcome> report(TrackerTokens.Token token, @Nullable Fix fix) {
    return components().trackers.report(token, fix);
  }

  /** Takes a fix from an application. It is stored by the time it is accepted. */
  public CompletionStage<Outcome> report(Application application, UserId target, Fix fix) {
    Components components = components();
    Outcome.Refused refusal = components.applicationTargets.refusalToPublish(application, target);
    TraceScope trace = tracer.about(target, null, null);
    CompletionStage<Outcome> answer =
        refusal == null
            ? components.trackers.report(application, target, fix)
            : CompletableFuture.completedFuture(refusal);
    return trace == null
        ? answer
        : RequestTrace.whenAnswered(trace, "API fix from " + application.name(), answer);
  }

  /** Passes an application's request to its feeds, on whichever node they are. */
  public CompletionStage<Message> ask(FeedMessage request) {
    return components().applicationFeeds.ask(request);
  }

  /** The most that one application may have. */
  public FeedMessage.Limits feedLimits() {
    Settings settings = settings();
    return new FeedMessage.Limits(
        settings.get(ApiSettings.LIMIT_SUBSCRIPTIONS),
        settings.get(ApiSettings.LIMIT_SUBSCRIPTION_TARGETS),
        settings.get(ApiSettings.LIMIT_TARGETS));
  }

  /**
   * Answered with a {@link TargetMessage.Location} or a refusal.
   *
   * @param protocol how it was asked, for a trace
   */
  public CompletionStage<Message> locate(String protocol, TargetMessage.Locate request) {
    TraceScope trace = tracer.about(request.to(), request.watcher(), null);
    return trace == null
        ? locate(request)
        : RequestTrace.whenAnswered(trace, protocol + " location request", locate(request));
  }

  private CompletionStage<Message> locate(TargetMessage.Locate request) {
    Components components = components();
    Outcome.Refused refusal = components.applicationTargets.refusalToAsk(request.to());
    if (refusal != null) {
      return CompletableFuture.completedFuture(refusal);
    }
    return components
        .state
        .node()
        .ask(Shards.of(request.to()), request)
        .exceptionally(failure -> Outcome.Refused.MOVED);
  }

  /** With the operator's limit on depth. */
  public SafeXml xml() {
    return components().xml;
  }

  public LocationUris locationUris() {
    return components().locationUris;
  }

  /** Whether a TLS client with this chain of certificates is an emergency client. */
  public boolean isEmergencyClient(X509Certificate[] chain) {
    ClientCa ca = components().emergencyCa;
    return ca != null && ca.hasIssued(chain);
  }

  private Components components() {
    Components components = running;
    if (components == null) {
      throw new IllegalStateException("the server is not running");
    }
    return components;
  }

  /** The event comes once for each web application in the EAR. */
  void start(@Observes Startup event) throws IOException, ServletException {
    startOnce();
  }

  private synchronized void startOnce() throws IOException, ServletException {
    if (running == null) {
      running =
          new Components(
              new Settings(ConfigProvider.getConfig(Server.class.getClassLoader())), tracer);
    }
  }

  /** A node that is cut off could store a change of rules that the others never learn of. */
  void writeProposed(@Observes WriteProposed write) {
    if (!isServing()) {
      throw new IllegalStateException(
          "the server is starting, stopping or cut off from its cluster");
    }
    // A small addition is never refused, as it may be a block. Parsed, a document is some times its
    // size.
    if (write.addedBytes() > MemoryBudget.SMALL_BYTES / 2
        && !components().memory.admits(MemoryBudget.Demand.NEW, 4L * write.addedBytes())) {
      throw new IllegalStateException(Outcome.Refused.MEMORY_FULL.cause());
    }
  }

  void xdmsStarted(@Observes DocumentSearch search) {
    documents = search;
  }

  void documentChanged(@Observes DocumentChanged change) {
    components().documentsChanged(List.of(change));
  }

  void documentsChanged(@Observes DocumentsChanged event) {
    components().documentsChanged(event.changes());
  }

  @PreDestroy
  synchronized void stop() {
    Components components = running;
    running = null;
    if (components != null) {
      components.close();
    }
  }
}
