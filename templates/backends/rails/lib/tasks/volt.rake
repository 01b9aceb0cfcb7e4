namespace :volt do
  desc "Install the frontend's packages"
  task :install do
    lockfiles = Dir.glob("{package-lock.json,pnpm-lock.yaml,yarn.lock,bun.lock}", base: Rails.root)
    run_volt "install", *("--frozen" if lockfiles.any?)
  end

  desc "Build the frontend into public/volt"
  task build: :install do
    run_volt "build"
  end

  desc "Remove public/volt"
  task :clobber do
    rm_rf Rails.public_path.join("volt")
  end

  def run_volt(*arguments)
    result = system("volt", *arguments, chdir: Rails.root.to_s)
    abort "There is no `volt` on PATH." if result.nil?
    abort "`volt #{arguments.first}` failed." unless result
  end
end

task "assets:precompile" => "volt:build"
task "assets:clobber" => "volt:clobber"
