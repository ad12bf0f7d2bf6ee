from translate.cli.codes import ExitCode
from translate.cli.command import run_command
from translate.cli.main import main

if __name__ == "__main__":
    run_command(main, ExitCode.TRANSLATE_INTERNAL_ERROR)
