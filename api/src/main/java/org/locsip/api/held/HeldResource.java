package org.locsip.api.held;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.undertow.servlet.handlers.ServletRequestContext;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.Status;
import java.net.URI;
import java.net.URISyntaxException;
import java.security.cert.X509Certificate;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Application;
import org.locsip.accounts.DigestAuthenticator;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Credentials;
import org.locsip.api.http.Problem;
import org.locsip.api.http.Requests;
import org.locsip.location.xml.XmlText;
import org.locsip.notifier.model.Requester;
import org.locsip.server.Server;

/** HELD's binding to HTTP (RFC 5985 8): who asks, and in which media type. */
@Path("/")
public final class HeldResource {
  private static final MediaType HELD = new MediaType("application", "held+xml");
  private static final MediaType PIDF = new MediaType("application", "pidf+xml");

  /** What is kept of a request's headers, which only the container's thread may read. */
  private record Head(@Nullable MediaType type, List<MediaType> accepted, boolean isConditional) {
    static Head of(HttpHeaders headers) {
      return new Head(
          headers.getMediaType(),
          headers.getAcceptableMediaTypes(),
          headers.getRequestHeaders().keySet().stream()
              .anyMatch(name -> name.regionMatches(true, 0, "If-", 0, 3)));
    }

    /** The first of the offered types that the sender prefers most. */
    MediaType choose(List<MediaType> offered) {
      return accepted.stream()
          .flatMap(range -> offered.stream().filter(range::isCompatible))
          .findFirst()
          .orElseThrow(Head::notAcceptable);
    }

    void checkPost() {
      if (type == null || type.isWildcardSubtype() || !HELD.isCompatible(type)) {
        throw notAcceptable();
      } else if (isConditional) {
        throw new Problem(Status.PRECONDITION_FAILED, "HELD has no conditional requests");
      }
    }

    private static Problem notAcceptable() {
      return new Problem(Status.NOT_ACCEPTABLE, "Content-Type and Accept must be " + HELD);
    }
  }

  private final Server server;
  private final Requests requests;
  private final AccountLogin accounts;

  HeldResource(Server server, Requests requests) {
    this.server = server;
    this.requests = requests;
    accounts = new AccountLogin(server);
  }

  /** A certificate counts before a token, and a token before an account. */
  @POST
  public void request(
      @Context HttpServletRequest http,
      @Context HttpHeaders headers,
      @Suspended AsyncResponse response) {
    Head head = Head.of(headers);
    URI url = urlOf(http);
    Requester certificate = certificateOfCaller();
    List<String> logins = Collections.list(http.getHeaders("Authorization"));
    if (certificate != null) {
      requests.serveOpen(
          http,
          response,
          certificate.name(),
          (body, workers) -> respond(certificate, head, body, url, workers));
    } else if (Credentials.token(http.getHeader("Authorization")) != null) {
      requests.serve(
          http,
          response,
          call -> respond(requesterOf(call.application()), head, call.body(), url, call.workers()));
    } else {
      // The sender has hashed the path from before the listener put it under /api.
      String path = http.getRequestURI().substring(http.getContextPath().length());
      DigestAuthenticator.Request login =
          new DigestAuthenticator.Request("POST", path, logins, http.getRemoteAddr(), null);
      requests.serveOpen(
          http,
          response,
          http.getRemoteAddr(),
          (body, workers) ->
              accounts.admit(login, account -> respond(account, head, body, url, workers)));
    }
  }

  @GET
  @Path("{token}")
  public void get(
      @PathParam("token") String token,
      @Context HttpServletRequest http,
      @Context HttpHeaders headers,
      @Suspended AsyncResponse response) {
    dereference(token, http, Head.of(headers), response, body -> LocationRequest.OF_GET);
  }

  @POST
  @Path("{token}")
  public void post(
      @PathParam("token") String token,
      @Context HttpServletRequest http,
      @Context HttpHeaders headers,
      @Suspended AsyncResponse response) {
    Head head = Head.of(headers);
    dereference(token, http, head, response, body -> read(head, body).asDereference());
  }

  private CompletionStage<Response> respond(
      Requester requester, Head head, byte[] body, URI url, Executor workers) {
    return withErrors(
        () -> {
          MediaType type = head.choose(List.of(HELD));
          return new HeldService(server, workers)
              .respond(requester, read(head, body), url)
              .thenApply(xml -> ok(type, xml));
        });
  }

  private void dereference(
      String token,
      HttpServletRequest http,
      Head head,
      AsyncResponse response,
      Function<byte[], LocationRequest> reader) {
    Requester certificate = certificateOfCaller();
    requests.serveOpen(
        http,
        response,
        certificate == null ? http.getRemoteAddr() : certificate.name(),
        (body, workers) ->
            withErrors(
                () -> {
                  MediaType type = head.choose(List.of(HELD, PIDF));
                  HeldService service = new HeldService(server, workers);
                  return service
                      .resolve(token, certificate)
                      .thenCompose(uri -> service.dereference(uri, certificate, reader.apply(body)))
                      .thenApply(
                          pidf -> ok(type, type.equals(PIDF) ? pidf : HeldXml.response(pidf)));
                }));
  }

  private LocationRequest read(Head head, byte[] body) {
    head.checkPost();
    return LocationRequest.read(server.xml(), body);
  }

  private static CompletionStage<Response> withErrors(Supplier<CompletionStage<Response>> work) {
    return CompletableFuture.completedFuture(work)
        .thenCompose(Supplier::get)
        .exceptionallyCompose(
            failure ->
                failure.getCause() instanceof HeldError error
                    ? CompletableFuture.completedFuture(ok(HELD, HeldXml.error(error)))
                    : CompletableFuture.failedFuture(failure));
  }

  private static Response ok(MediaType type, String xml) {
    byte[] document = (XmlText.DECLARATION + "\n" + xml + "\n").getBytes(UTF_8);
    return Answers.withEntity(Status.OK, type + ";charset=UTF-8", document)
        .header("Content-Length", document.length)
        .build();
  }

  /** The chain is checked here too, since a WildFly of the operator's own may trust other CAs. */
  private @Nullable Requester certificateOfCaller() {
    X509Certificate[] chain = peerCertificates();
    return chain.length > 0 && server.isAlive() && server.isEmergencyClient(chain)
        ? Requester.ofCertificate(chain[0].getSubjectX500Principal().getName())
        : null;
  }

  /**
   * From the TLS session itself. WildFly sets the servlet attribute only under a security domain,
   * and may take it from a proxy's header.
   */
  private static X509Certificate[] peerCertificates() {
    SSLSession tls =
        ServletRequestContext.requireCurrent().getExchange().getConnection().getSslSession();
    try {
      return tls == null
          ? new X509Certificate[0]
          : Stream.of(tls.getPeerCertificates())
              .map(X509Certificate.class::cast)
              .toArray(X509Certificate[]::new);
    } catch (SSLPeerUnverifiedException none) {
      return new X509Certificate[0];
    }
  }

  private static Requester requesterOf(Application application) {
    return new Requester(
        Requester.Kind.APPLICATION, application.name(), application.id(), application.watcher());
  }

  /** It rests on the sender's headers, and so is given only to that sender. */
  private static URI urlOf(HttpServletRequest http) {
    boolean https = http.isSecure() || "https".equals(http.getHeader("X-Forwarded-Proto"));
    try {
      return new URI(https ? "https" : "http", http.getHeader("Host"), "/held", null, null);
    } catch (URISyntaxException e) {
      throw new BadRequestException(e);
    }
  }
}
