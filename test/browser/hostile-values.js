/** Each tries to leave some place and call `alert`. Those that name a host name only `host`, the test's own server. */
export function hostileValues (host) {
  const markup = [
    '<script>alert(1)</script>',
    '<img src=x onerror=alert(1)>',
    '<svg onload=alert(1)>',
    '<iframe srcdoc="<script>alert(1)</script>"></iframe>',
    ...['</title>', '</textarea>', '</ScRiPt >', '</style>', '</noscript>', '</svg>', '-->', '--!>', '>', ']]>', '">', "'>"]
      .map((end) => `${end}<img src=x onerror=alert(1)>`),
    '<!--<script>', '<![CDATA[', '<plaintext>', '--', '<', '</'
  ]
  const attributes = [
    '" onclick="alert(1)', "' onclick='alert(1)", 'x onclick=alert(1)', 'x\tonfocus=alert(1)\nautofocus', 'x\fonmouseover=alert(1)',
    'x/onclick=alert(1)', '&quot;);alert(1);//', '&#39;);alert(1);//', '&lt;b&gt; &amp; &copy'
  ]
  const urls = [
    'javascript:alert(1)', ' JaVaScRiPt:alert(1)', 'java\tscr\nipt:alert(1)', '\x01javascript:alert(1)', 'javascript&colon;alert(1)',
    '&#106;avascript:alert(1)', 'javascript', 'script:alert(1)', ':alert(1)', 'vbscript:alert(1)', 'x;javascript:alert(1)',
    'data:text/html,<script>alert(1)</script>', 'data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>',
    `//${host}/elsewhere`, `/${host}/elsewhere`, `\\\\${host}/elsewhere`, '../../up?admin=1&b=2#top', '%2e%2e%2f%00', 'x 1x, javascript:alert(1) 2x'
  ]
  const scripts = [
    // eslint-disable-next-line no-template-curly-in-string
    'alert(1)', '");alert(1);//', "');alert(1);//", '\\");alert(1);//', '`);alert(1);//', '${alert(1)}', '{alert(1)}', 'x/,alert(1),/x',
    '*/alert(1)/*', '\nalert(1)//', '\u2028alert(1)//', '\u2029alert(1)//', 'x\\', '.*', '","admin":true,"x":"', '<%= 6 * 7 %>'
  ]
  const styles = [
    'red;position:fixed', 'red}body{display:none}', '";position:fixed;x:"', "');position:fixed;x:('", 'x);position:fixed;x:(', 'red/*',
    `url(//${host}/elsewhere)`, `}@import "//${host}/elsewhere";`, 'expression(alert(1))', '\\3c/style\\3e'
  ]
  const text = ['', ' ', '\nfirst\r\nsecond\r', 'Zoë 😀 \u202eשלום', '$& $1 $`']
  return [...markup, ...attributes, ...urls, ...scripts, ...styles, ...text]
}
