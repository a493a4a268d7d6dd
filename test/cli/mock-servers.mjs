// Servers that speak just enough of each protocol to tell a client whether it logged in over TLS.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import tls from "node:tls";
import { temporaryFolder } from "../support/project.mjs";

/** The files of a self-signed certificate for a host. */
export function certificateFor(host) {
  const [cert, key] = ["cert.pem", "key.pem"].map((name) => path.join(temporaryFolder(), name));
  const kind = ["-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"];
  const names = ["-subj", `/CN=${host}`, "-addext", `subjectAltName=DNS:${host}`];
  execFileSync("openssl", ["req", ...kind, ...names, "-out", cert, "-keyout", key], { stdio: "pipe" });
  return { cert, key };
}

const PROTOCOLS = {
  postgres(socket, secure) {
    function refuse(stream, how) {
      const text = `SFATAL\0C28000\0Mlogin ${how}\0\0`;
      stream.end(`E\0\0\0${String.fromCharCode(text.length + 4)}${text}`);
    }
    socket.once("data", (data) => {
      const asksForTls = data.length === 8;
      if (!asksForTls) return refuse(socket, "in the clear");
      socket.write(secure ? "S" : "N");
      secure?.(socket, refuse);
    });
  },

  mysql(socket, secure) {
    const packet = (number, text) => Buffer.from(`${String.fromCharCode(text.length, 0, 0, number)}${text}`, "latin1");
    const refuse = (stream, how) => stream.end(packet(stream.encrypted ? 3 : 2, `\xff\x15\x04login ${how}`));
    const abilities = `\x01${secure ? "\x8a" : "\x82"}`;
    const salt = `${"\0".repeat(10)}123456789012\0`;
    socket.write(
      packet(0, `\x0a8.0.0\0\x01\0\0\x0012345678\0${abilities}\x2d\x02\0\x08\0\x15${salt}mysql_native_password\0`),
    );
    // The request for TLS has 36 bytes, and the handshake may follow in the same chunk.
    socket.once("readable", () => {
      const start = socket.read(36);
      if (!start) return;
      if (start[5] & 0x08) secure(socket, refuse);
      else refuse(socket.resume(), "in the clear");
    });
  },
};

/** Calls `use` with the port of a server, which has TLS if it is given a certificate. */
export async function withServer(protocol, certificate, use) {
  const sockets = [];
  function secure(socket, refuse) {
    const [cert, key] = [certificate.cert, certificate.key].map((file) => fs.readFileSync(file));
    const server = tls.createServer({ cert, key, requestCert: true, rejectUnauthorized: false }, (stream) => {
      const client = stream.getPeerCertificate().subject?.CN;
      stream.on("error", () => {}).once("data", () => refuse(stream, `over TLS${client ? ` as ${client}` : ""}`));
    });
    server.emit("connection", socket);
  }
  const server = net.createServer((socket) => {
    sockets.push(socket.on("error", () => {}));
    PROTOCOLS[protocol](socket, certificate && secure);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    return await use(server.address().port);
  } finally {
    for (const socket of sockets) socket.destroy();
    server.close();
  }
}
