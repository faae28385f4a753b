/** Completion for bash and zsh, made from the definitions of the commands. Tab then runs no program. */
import type { Command, Option } from 'commander';

/** The values of flags that are named so are files. */
const NAMES_FILE = /<.*(file|dir|path|place)>/;

function flagsOf(command: Command): Option[] {
  return command.createHelp().visibleOptions(command);
}

function namesOf({ short, long }: Option): string[] {
  return [short, long].filter((name) => name !== undefined);
}

function takesFile({ flags, long }: Option): boolean {
  return NAMES_FILE.test(flags) && long !== '--path';
}

/** It needs neither bash-completion nor a bash newer than 3.2, which macOS has. */
export function bashScript(program: Command): string {
  const cases = program.commands.map((command) => {
    const flags = flagsOf(command);
    const values = flags
      .filter(({ required }) => required)
      .map((flag) => {
        const offer = takesFile(flag) ? 'files=1' : `words='${flag.argChoices?.join(' ') ?? ''}'`;
        return `        ${namesOf(flag).join('|')}) ${offer} ;;`;
      });
    const choices = command.registeredArguments[0]?.argChoices;
    const operand = choices ? `words='${choices.join(' ')}'` : 'files=1';
    return `    ${command.name()})
      case $previous in
${values.join('\n')}
        *) if [[ $current == -* ]]; then words='${flags.flatMap(namesOf).join(' ')}'; else ${operand}; fi ;;
      esac ;;`;
  });
  const names = program.commands.map((command) => command.name()).join(' ');
  return `# In ~/.bashrc: eval "$(twigdb completion bash)"
_twigdb() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} command=\${COMP_WORDS[1]} words= files=
  # Bash splits --format=json into three words.
  if [[ $current == = ]]; then current=; elif [[ $previous == = ]]; then previous=\${COMP_WORDS[COMP_CWORD-2]}; fi
  ((COMP_CWORD == 1)) && command=help
  case $command in
    help) words='${names} help ${flagsOf(program).flatMap(namesOf).join(' ')}'; files=1 ;;
${cases.join('\n')}
    *) files=1 ;;
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
  # Where nothing is offered, bash offers files.
  [[ $files ]] || compopt +o default 2>/dev/null
  return 0
}
complete -o default -F _twigdb twigdb
`;
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

function zshFlag(flag: Option): string[] {
  const meaning = `[${flag.description.replace(/[[\]\\]/g, '\\$&')}]`;
  const offer = flag.argChoices ? `(${flag.argChoices.join(' ')})` : takesFile(flag) ? '_files' : ' ';
  const repeats = flag.description.endsWith('(repeatable)') ? '*' : '';
  const spec = (name: string): string =>
    flag.required ? `${name}${name === flag.long ? '=' : '+'}${meaning}:${flag.name()}:${offer}` : name + meaning;
  return namesOf(flag).map((name) => quoted(repeats + spec(name)));
}

/** It works both as a file on `fpath` and through `eval`. */
export function zshScript(program: Command): string {
  const cases = program.commands.map((command) => {
    const choices = command.registeredArguments[0]?.argChoices;
    const operand = quoted(choices ? `:choice:(${choices.join(' ')})` : '*:file:_files');
    const specs = [...flagsOf(command).flatMap(zshFlag), operand];
    return `    ${command.name()})\n      _arguments -S \\\n        ${specs.join(' \\\n        ')} ;;`;
  });
  const commands = program.commands.map((command) => quoted(`${command.name()}:${command.description()}`));
  return `#compdef twigdb
# In ~/.zshrc, after compinit: eval "$(twigdb completion zsh)"
_twigdb() {
  local -a commands=(
    ${commands.join('\n    ')}
  )
  if ((CURRENT == 2)) || [[ $words[2] == help ]]; then
    _describe command commands || _files
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${cases.join('\n')}
    *) _files ;;
  esac
}
if [[ $funcstack[1] == _twigdb ]]; then _twigdb "$@"; else compdef _twigdb twigdb; fi
`;
}
