/** The demo command: a scratch server, and a scripted scenario against it. */
package org.locsip.cli.demo;
