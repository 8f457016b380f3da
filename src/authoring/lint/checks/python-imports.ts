import { BmadError } from '../../../files/errors.js';
import { parseToml } from '../../../files/formats/read-toml.js';

/** The standard library of Python 3.8 to 3.14. */
const STANDARD = new Set(
  `abc aifc annotationlib antigravity argparse array ast asynchat asyncio asyncore atexit audioop base64 bdb
  binascii binhex bisect builtins bz2 cProfile calendar cgi cgitb chunk cmath cmd code codecs codeop collections
  colorsys compileall compression concurrent configparser contextlib contextvars copy copyreg crypt csv ctypes
  curses dataclasses datetime dbm decimal difflib dis distutils doctest email encodings ensurepip enum errno
  faulthandler fcntl filecmp fileinput fnmatch formatter fractions ftplib functools gc genericpath getopt getpass
  gettext glob graphlib grp gzip hashlib heapq hmac html http idlelib imaplib imghdr imp importlib inspect io
  ipaddress itertools json keyword lib2to3 linecache locale logging lzma mailbox mailcap marshal math mimetypes
  mmap modulefinder msilib msvcrt multiprocessing netrc nis nntplib nt ntpath nturl2path numbers opcode operator
  optparse os ossaudiodev parser pathlib pdb pickle pickletools pipes pkgutil platform plistlib poplib posix
  posixpath pprint profile pstats pty pwd py_compile pyclbr pydoc pydoc_data pyexpat queue quopri random re
  readline reprlib resource rlcompleter runpy sched secrets select selectors shelve shlex shutil signal site smtpd
  smtplib sndhdr socket socketserver spwd sqlite3 sre_compile sre_constants sre_parse ssl stat statistics string
  stringprep struct subprocess sunau symbol symtable sys sysconfig syslog tabnanny tarfile telnetlib tempfile
  termios textwrap this threading time timeit tkinter token tokenize tomllib trace traceback tracemalloc tty
  turtle turtledemo types typing unicodedata unittest urllib uu uuid venv warnings wave weakref webbrowser winreg
  winsound wsgiref xdrlib xml xmlrpc zipapp zipfile zipimport zlib zoneinfo`.split(/\s+/),
);

/** Packages whose name cannot be told from the name that they are imported by. */
const PACKAGE_OF = new Map(
  Object.entries({
    PIL: 'pillow',
    bs4: 'beautifulsoup4',
    cv2: 'opencv-python',
    fitz: 'pymupdf',
    sklearn: 'scikit-learn',
    skimage: 'scikit-image',
    yaml: 'pyyaml',
    docx: 'python-docx',
    pptx: 'python-pptx',
    dateutil: 'python-dateutil',
    dotenv: 'python-dotenv',
    googleapiclient: 'google-api-python-client',
    pkg_resources: 'setuptools',
  }),
);

export const packageOf = (module: string): string => PACKAGE_OF.get(module) ?? module;

/** The text with its docstrings and block comments blanked, so that lines and offsets stay. */
export const withoutComments = (code: string): string =>
  code.replace(/("""|''').*?\1|^[ \t]*\/\*.*?\*\//gms, (comment) => comment.replace(/[^\n]/g, ' '));

export interface Import {
  /** The first part of the dotted name. */
  module: string;
  line: number;
}

/**
 * What a script needs from outside the standard library. An import below `try` or `if` may be optional, and one after
 * a change of `sys.path` may be a file from anywhere.
 */
export function requiredImports(code: string): Import[] {
  const blocks: { indent: number; isOptional: boolean }[] = [];
  let hasOwnPath = false;
  return withoutComments(code)
    .split('\n')
    .flatMap((text, index) => {
      const indent = text.search(/[^\s]/);
      if (indent < 0 || text[indent] === '#') return [];
      while ((blocks.at(-1)?.indent ?? -1) >= indent) blocks.pop();
      const isOptional = blocks.some((block) => block.isOptional);
      blocks.push({ indent, isOptional: /^\s*(try|except|else|elif|if(?! __name__))\b/.test(text) });
      const [, from, plain = ''] = /^\s*(?:from (\w+)[\w.]* import\b|import ([\w., ]+)(?:[#;]|$))/.exec(text) ?? [];
      const modules = from ? [from] : plain.split(',').flatMap((name) => /\w+/.exec(name)?.[0] ?? []);
      hasOwnPath ||= /\bsys\.path\.(insert|append)\(/.test(text);
      if (isOptional) return [];
      return modules
        .filter((name) => !STANDARD.has(name) && name[0] !== '_' && (!hasOwnPath || PACKAGE_OF.has(name)))
        .map((module) => ({ module, line: index + 1 }));
    });
}

/** The packages in a script's PEP 723 block. Nothing without a block, and `invalid` for one that is not TOML. */
export function declaredPackages(code: string): string[] | 'invalid' | undefined {
  const block = /^# \/\/\/ script[ \t]*\n((?:#.*\n)*?)# \/\/\/[ \t]*$/m.exec(code)?.[1];
  if (block === undefined) return /^# \/\/\/ script[ \t]*$/m.test(code) ? 'invalid' : undefined;
  try {
    const dependencies = parseToml(block.replace(/^# ?/gm, ''), '').get('dependencies') ?? [];
    return Array.isArray(dependencies) ? dependencies.map((one) => /^[\w.-]*/.exec(String(one))?.[0] ?? '') : 'invalid';
  } catch (error) {
    if (error instanceof BmadError) return 'invalid';
    throw error;
  }
}

const squeezed = (name: string): string => name.toLowerCase().replace(/[-_.]/g, '');

/** Whether the names are close enough for one to be the other's package, as `PyJWT` is of `jwt`. */
function provides(name: string, module: string): boolean {
  return [module, packageOf(module)].some((one) => squeezed(name).includes(squeezed(one)));
}

/**
 * The imports that none of `packages` provides. A package that no import accounts for may provide a module under
 * another name, or bring it along, so then only the modules whose package is known are held against the script.
 */
export function undeclared<Found extends Import>(imports: Found[], packages: string[]): Found[] {
  const hasSpare = packages.some((name) => !imports.some(({ module }) => provides(name, module)));
  return imports.filter(
    ({ module }) => !packages.some((name) => provides(name, module)) && (!hasSpare || PACKAGE_OF.has(module)),
  );
}
