package org.locsip.xdms.web;

import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.URI;
import java.security.cert.Certificate;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;
import org.wildfly.security.http.HttpAuthenticationException;
import org.wildfly.security.http.HttpScope;
import org.wildfly.security.http.HttpServerCookie;
import org.wildfly.security.http.HttpServerMechanismsResponder;
import org.wildfly.security.http.HttpServerRequest;
import org.wildfly.security.http.HttpServerResponse;
import org.wildfly.security.http.Scope;

/** A request and its response, as Elytron's Digest mechanism wants to see them. */
final class DigestExchange implements HttpServerRequest, HttpServerResponse {
  private final String method;
  private final List<String> authorization;
  private final Map<String, String> responseHeaders = new HashMap<>();
  private @Nullable HttpServerMechanismsResponder responder;
  private boolean authenticated;
  private boolean stale;

  DigestExchange(String method, List<String> authorization) {
    this.method = method;
    this.authorization = authorization;
  }

  boolean isAuthenticated() {
    return authenticated;
  }

  /** The proof is right, but its nonce is old or used. */
  boolean isStale() {
    return stale;
  }

  /** The headers that the mechanism wants in the response, once it has seen the request. */
  Map<String, String> respond() throws HttpAuthenticationException {
    if (responder != null) {
      responder.sendResponse(this);
    }
    return responseHeaders;
  }

  @Override
  public String getRequestMethod() {
    return method;
  }

  @Override
  public List<String> getRequestHeaderValues(String name) {
    return name.equalsIgnoreCase("Authorization") ? authorization : List.of();
  }

  @Override
  public void authenticationComplete(@Nullable HttpServerMechanismsResponder nextNonce) {
    authenticated = true;
    responder = nextNonce;
  }

  @Override
  public void authenticationComplete(HttpServerMechanismsResponder nextNonce, Runnable logout) {
    authenticationComplete(nextNonce);
  }

  @Override
  public void noAuthenticationInProgress(HttpServerMechanismsResponder challenge) {
    responder = challenge;
  }

  @Override
  public void authenticationInProgress(HttpServerMechanismsResponder challenge) {
    stale = true;
    responder = challenge;
  }

  @Override
  public void authenticationFailed(String message, HttpServerMechanismsResponder challenge) {
    responder = challenge;
  }

  @Override
  public void badRequest(
      HttpAuthenticationException failure, HttpServerMechanismsResponder challenge) {
    responder = challenge;
  }

  @Override
  public void addResponseHeader(String name, String value) {
    responseHeaders.put(name, value);
  }

  /** Every failure gets 401, so that an unknown name looks like a wrong password. */
  @Override
  public void setStatusCode(int status) {}

  // Digest uses nothing below.

  @Override
  public String getFirstRequestHeaderValue(String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public SSLSession getSSLSession() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Certificate[] getPeerCertificates() {
    throw new UnsupportedOperationException();
  }

  @Override
  public URI getRequestURI() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getRequestPath() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Map<String, List<String>> getParameters() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Set<String> getParameterNames() {
    throw new UnsupportedOperationException();
  }

  @Override
  public List<String> getParameterValues(String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getFirstParameterValue(String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public List<HttpServerCookie> getCookies() {
    throw new UnsupportedOperationException();
  }

  @Override
  public InputStream getInputStream() {
    throw new UnsupportedOperationException();
  }

  @Override
  public InetSocketAddress getSourceAddress() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean suspendRequest() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean resumeRequest() {
    throw new UnsupportedOperationException();
  }

  @Override
  public HttpScope getScope(Scope scope) {
    throw new UnsupportedOperationException();
  }

  @Override
  public HttpScope getScope(Scope scope, String id) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Collection<String> getScopeIds(Scope scope) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setResponseCookie(HttpServerCookie cookie) {
    throw new UnsupportedOperationException();
  }

  @Override
  public OutputStream getOutputStream() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean forward(String path) {
    throw new UnsupportedOperationException();
  }
}
